const PAUSE_MS = 200

let searching

const plain = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()
const linksIn = (palette) => [...palette.querySelectorAll('li:not([hidden]) > a')]

async function search(palette, path, text) {
  searching?.abort()
  searching = new AbortController()
  const { signal } = searching
  const found = palette.querySelector('[data-found]')
  found.replaceChildren()
  found.ariaBusy = Boolean(path && text)
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS))
  if (!path || !text || signal.aborted) return
  const url = new URL(path, location.href)
  url.searchParams.set('q', text)
  const html = await fetch(url, { signal })
    .then((response) => response.text())
    .catch(() => '')
  if (signal.aborted) return
  found.replaceChildren(
    ...new DOMParser().parseFromString(html, 'text/html').querySelectorAll('.commands:not(.palette *)'),
  )
  found.ariaBusy = false
}

document.addEventListener('input', ({ target }) => {
  const palette = target.closest('.palette')
  if (!palette) return
  const words = plain(target.value).split(/\s+/)
  for (const item of palette.querySelectorAll('[data-known] li'))
    item.hidden = !words.every((word) => plain(item.textContent).includes(word))
  search(palette, target.form.getAttribute('action'), target.value.trim())
})

document.addEventListener('keydown', (event) => {
  const palette = document.getElementById('purlin-palette')
  if (palette && event.key?.toLowerCase() === 'k' && (event.ctrlKey || event.metaKey)) {
    event.preventDefault()
    if (!palette.open) palette.showModal()
    palette.querySelector('input').select()
  }
  if (!palette?.contains(event.target)) return
  const stops = [palette.querySelector('input'), ...linksIn(palette)]
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
  if (step) stops.at((stops.indexOf(event.target) + step) % stops.length).focus()
  else if (event.key === 'Enter' && event.target === stops[0] && stops[1]) stops[1].click()
  else if (event.key === 'Escape') palette.close()
  else return void (event.key.length === 1 && stops[0].focus())
  event.preventDefault()
})
