const FLASHES = 'purlin-flashes'
const PAUSE_MS = 300

/** What the page shows, as against the address that Back or Forward has just led to. */
let shown = location.pathname + location.search
let typing

function partFor(element, url) {
  const named = element.closest('[data-update]')?.dataset.update
  if (!window.htmx || named === 'false' || url.origin !== location.origin) return null
  if (named) return document.getElementById(named)
  return url.pathname === location.pathname ? element.closest('[data-part]') : null
}

/** Brings in the stylesheets and scripts that new content needs. */
function adoptHead(page) {
  document.title = page.title
  for (const asset of page.head.querySelectorAll('link[rel=stylesheet], script[src]')) {
    const address = (element) => element.getAttribute('href') ?? element.getAttribute('src')
    if ([...document.head.querySelectorAll(asset.localName)].some((other) => address(other) === address(asset)))
      continue
    const copy = document.head.appendChild(document.createElement(asset.localName))
    for (const { name, value } of asset.attributes) copy.setAttribute(name, value)
  }
}

/** Text that is still being typed is newer than the answer's copy of it. */
function keepTyping(part, fresh) {
  const input = document.activeElement
  const copy = input?.matches('[data-live]') && part.contains(input) && fresh.querySelector(`#${CSS.escape(input.id)}`)
  if (copy) copy.setAttribute('value', input.value)
}

/** Links elsewhere on the page that keep the query must keep the new one. */
function followQuery(part, before, after) {
  const same = (one, other, name) => String(one.getAll(name)) === String(other.getAll(name))
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter((name) => !same(before, after, name))
  for (const link of document.querySelectorAll('a[href^="?"]')) {
    if (part.contains(link)) continue
    const query = new URLSearchParams(link.search)
    for (const name of changed.filter((name) => same(before, query, name))) {
      query.delete(name)
      for (const value of after.getAll(name)) query.append(name, value)
    }
    link.setAttribute('href', `?${query}`)
  }
}

function show(part, xhr, remember) {
  const page = new DOMParser().parseFromString(xhr.responseText, 'text/html')
  const fresh = page.getElementById(part.id)
  const url = new URL(xhr.responseURL)
  const address = url.pathname + url.search
  followQuery(part, new URLSearchParams(location.search), url.searchParams)
  if (address !== shown) history[remember]({ part: part.id }, '', address)
  shown = address
  adoptHead(page)
  const flashes = page.getElementById(FLASHES)
  // An answer without the part, such as the sign-in page or an error, is shown whole.
  if (!fresh) document.body.replaceWith(page.body)
  else {
    keepTyping(part, fresh)
    if (flashes && !fresh.contains(flashes)) document.getElementById(FLASHES)?.replaceChildren(...flashes.children)
    const summary = part.querySelector('.in-place > summary')?.id
    htmx.swap(part, fresh.innerHTML, { swapStyle: 'innerHTML', settleDelay: 0 })
    if (document.activeElement === document.body) document.getElementById(summary)?.focus()
    if (remember === 'pushState' && part.getBoundingClientRect().top < 0) part.scrollIntoView()
  }
  htmx.process(document.body)
  document.dispatchEvent(new CustomEvent('purlin:updated', { detail: part.id }))
}

/** `instead` does the same without this script. */
function load(part, { url, values, remember = 'pushState', instead = () => location.assign(url) }) {
  const isPage = (xhr) => xhr.getResponseHeader('content-type')?.startsWith('text/html')
  const handler = (_source, { xhr }) =>
    isPage(xhr) && (values || xhr.status < 400) ? show(part, xhr, remember) : instead()
  part.addEventListener('htmx:sendError', instead, { once: true })
  return htmx
    .ajax(values ? 'post' : 'get', String(url), { source: part, target: part, values, handler })
    .catch(() => {})
    .finally(() => part.removeEventListener('htmx:sendError', instead))
}

document.addEventListener('click', (event) => {
  const link = event.target.closest('a[href]:not([target], [download], [href^="#"])')
  if (
    !link ||
    event.defaultPrevented ||
    event.button ||
    event.ctrlKey ||
    event.metaKey ||
    event.shiftKey ||
    event.altKey
  )
    return
  const part = partFor(link, new URL(link.href))
  if (!part) return
  event.preventDefault()
  load(part, { url: link.href })
})

document.addEventListener('submit', (event) => {
  const { target: form, submitter } = event
  const read = (name) => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? ''
  const method = read('method').toLowerCase() || 'get'
  const url = new URL(read('action'), location.href)
  const part = method !== 'dialog' && !read('enctype') && !event.defaultPrevented && partFor(submitter ?? form, url)
  if (!part) return
  event.preventDefault()
  clearTimeout(typing)
  const values = new FormData(form, submitter)
  if (method === 'post') {
    const instead = () => {
      form.dataset.update = 'false'
      form.requestSubmit(submitter)
    }
    return void load(part, { url, values, instead })
  }
  url.search = new URLSearchParams([...values].filter(([, value]) => value !== ''))
  // Each letter of a search is not worth a step back.
  load(part, { url, remember: typing === 'now' && history.state?.part ? 'replaceState' : 'pushState' })
})

document.addEventListener('input', ({ target, isComposing }) => {
  if (!target.matches('[data-live]') || isComposing) return
  clearTimeout(typing)
  typing = setTimeout(() => {
    typing = 'now'
    document.getElementById(target.id)?.form.requestSubmit()
    typing = undefined
  }, PAUSE_MS)
})

// On a slow connection, people type before this script has come.
const early = document.activeElement
if (early?.matches('input[data-live]') && early.value !== early.defaultValue)
  early.dispatchEvent(new Event('input', { bubbles: true }))

// htmx logs an error for each request that a newer one replaces, and has no setting against that.
document.addEventListener('htmx:beforeSend', ({ detail: { xhr } }) => {
  const { onabort } = xhr
  xhr.onabort = () => {
    const { error } = console
    console.error = () => {}
    try {
      onabort()
    } finally {
      console.error = error
    }
  }
})

window.addEventListener('popstate', () => {
  if (location.pathname + location.search !== shown) location.reload()
})

const loadedAt = new WeakMap()

setInterval(() => {
  for (const part of document.querySelectorAll('[data-part][data-refresh]')) {
    if (!loadedAt.has(part)) loadedAt.set(part, Date.now())
    const isBusy = part.matches('.htmx-request') || part.querySelector(':is(input, select, textarea):focus, [open]')
    if (document.hidden || isBusy || Date.now() - loadedAt.get(part) < part.dataset.refresh * 1000) continue
    loadedAt.set(part, Date.now())
    load(part, { url: location.href, remember: 'replaceState', instead() {} })
  }
}, 1000)
