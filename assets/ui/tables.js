let lastPicked

document.addEventListener('click', ({ target, shiftKey }) => {
  if (!target.matches('.data-table .pick > input')) return
  const table = target.closest('table')
  const all = table.querySelector('[data-select-all]')
  const boxes = [...table.querySelectorAll('td.pick > input')]
  const ends = [boxes.indexOf(lastPicked), boxes.indexOf(target)].sort((a, b) => a - b)
  const range = shiftKey && ends[0] >= 0 ? boxes.slice(ends[0], ends[1] + 1) : []
  for (const box of target === all ? boxes : range) box.checked = target.checked
  lastPicked = target

  const count = boxes.filter(({ checked }) => checked).length
  all.checked = count === boxes.length
  all.indeterminate = count > 0 && count < boxes.length
  for (const output of boxes[0].form?.querySelectorAll('[data-selected]') ?? []) output.textContent = count
})

// The whole row leads where its main link does, unless text is being selected.
document.addEventListener('click', (event) => {
  const link = event.target.closest('.data-table tr')?.querySelector('a.main')
  if (link && !event.target.closest('a, button, input, label, dialog, details, .pick') && getSelection().isCollapsed)
    link.dispatchEvent(new MouseEvent('click', event))
})
