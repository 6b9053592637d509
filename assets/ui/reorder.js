// Pointer events rather than drag and drop, which phones lack.
document.addEventListener('pointerdown', (event) => {
  const item = event.target.closest('.reorder [data-grip]')?.closest('li')
  if (!item || event.button) return
  event.preventDefault()
  const list = item.parentElement
  const placeOf = () => [...list.children].indexOf(item)
  const start = placeOf()
  const dragging = new AbortController()
  const on = (type, listener) => document.addEventListener(type, listener, { signal: dragging.signal })
  item.classList.add('dragged')

  on('pointermove', ({ clientY }) => {
    const isBelow = (other) => {
      const { top, height } = other.getBoundingClientRect()
      return other !== item && clientY < top + height / 2
    }
    const next = [...list.children].find(isBelow) ?? null
    if (item.nextElementSibling !== next) list.insertBefore(item, next)
  })
  for (const type of ['pointerup', 'pointercancel']) {
    on(type, () => {
      dragging.abort()
      item.classList.remove('dragged')
      if (placeOf() !== start) list.closest('form').requestSubmit()
    })
  }
})
