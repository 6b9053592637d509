const TOAST_MS = 6000

// A popover opens with no script, but only a modal dialog keeps the focus inside it.
document.addEventListener('click', (event) => {
  const button = event.target.closest('.purlin button[popovertarget]')
  const dialog = button?.popoverTargetElement
  if (!(dialog instanceof HTMLDialogElement)) return
  event.preventDefault()
  if (dialog.open) dialog.close()
  else dialog.showModal()
})

document.addEventListener('pointerdown', ({ target, clientX, clientY }) => {
  for (const menu of document.querySelectorAll('.purlin .dropdown[open]')) if (!menu.contains(target)) menu.open = false
  if (!target.matches('.purlin dialog:modal')) return
  const { left, right, top, bottom } = target.getBoundingClientRect()
  if (clientX < left || clientX > right || clientY < top || clientY > bottom) target.close()
})

document.addEventListener('keydown', ({ key, target }) => {
  if (key !== 'Escape') return
  for (const tip of document.querySelectorAll('.purlin .tooltip:is(:hover, :focus)')) tip.classList.add('dismissed')
  const folded = target.closest('.purlin :is(.dropdown, .in-place)[open]')
  if (!folded) return
  folded.open = false
  folded.querySelector('summary').focus()
})

for (const type of ['pointerout', 'focusout'])
  document.addEventListener(type, ({ target }) => target.closest?.('.tooltip')?.classList.remove('dismissed'))

document.addEventListener(
  'toggle',
  ({ target }) => {
    if (target.matches('.in-place[open]')) target.querySelector('.field :is(input, select, textarea)')?.focus()
  },
  true,
)

document.addEventListener('click', ({ target }) => target.closest('[data-dismiss]')?.closest('.toast').remove())

function fade(toast) {
  setTimeout(() => (toast.matches(':hover, :focus-within') ? fade(toast) : toast.remove()), TOAST_MS)
}

function start() {
  for (const toast of document.querySelectorAll('.toast.success')) fade(toast)
  for (const dialog of document.querySelectorAll('.purlin dialog[open]:not(:modal)')) {
    dialog.close()
    dialog.showModal()
  }
}

start()
document.addEventListener('purlin:updated', start)
