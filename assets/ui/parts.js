import { adopt, announce, BY_SCRIPT, download, isPage, isText, pageOfText, parsePage, showWhole } from './answers.js'

const FLASHES = 'purlin-flashes'
const PAUSE_MS = 300

/** By a part's id: its `last` request, the `reading` that a newer request may cancel, and the `writes` not yet answered. */
const queues = new Map()
/** Forms that have had their answer and are still there, as after a download. */
const answered = new WeakSet()
let typing
let isSecondClick = false

function partFor(element, url) {
  const named = element.closest('[data-update]')?.dataset.update
  if (!window.htmx || named === 'false' || url.origin !== location.origin) return null
  if (named) return document.getElementById(named)
  return url.pathname === location.pathname ? element.closest('[data-part]') : null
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

/** Gives a function that puts the focus back after a swap: on the same control if that can be told, or else on the part. */
function holdFocus(part) {
  const held = document.activeElement
  const nameOf = (element) => `${element.ariaLabel} ${element.textContent}`
  const alike = () => [...part.querySelectorAll(held.localName)].filter((other) => nameOf(other) === nameOf(held))
  const wasInside = part.contains(held)
  const wasUnique = wasInside && alike().length === 1
  const summary = part.querySelector('.in-place > summary')?.id
  const isLost = () => document.activeElement === document.body
  return () => {
    if (isLost()) document.getElementById(summary)?.focus()
    if (!wasInside || !isLost()) return
    const [twin, another] = alike()
    if (wasUnique && !another) twin?.focus({ preventScroll: true })
    if (!isLost()) return
    part.tabIndex = -1
    part.addEventListener('blur', () => part.removeAttribute('tabindex'), { once: true })
    part.focus({ preventScroll: true })
  }
}

function show(id, page, url, { remember = 'pushState', live = false, keep = false }) {
  const [part, fresh] = [document.getElementById(id), page.getElementById(id)]
  // An answer without the part, such as the sign-in page or an error, is shown whole.
  if (!part || !fresh) return showWhole(page, url, id, { remember, keep })
  followQuery(part, new URLSearchParams(location.search), url.searchParams)
  adopt(page, url, remember, { live })
  keepTyping(part, fresh)
  const flashes = page.getElementById(FLASHES)
  const hasNews = flashes?.childElementCount > 0
  if (flashes && !fresh.contains(flashes)) document.getElementById(FLASHES)?.replaceChildren(...flashes.children)
  const restoreFocus = holdFocus(part)
  htmx.swap(part, fresh.innerHTML, { swapStyle: 'innerHTML', settleDelay: 0 })
  restoreFocus()
  if (remember === 'pushState') {
    if (part.getBoundingClientRect().top < 0) part.scrollIntoView()
    if (hasNews) document.querySelector(`#${FLASHES} > .notice`)?.scrollIntoView({ block: 'nearest' })
  }
  announce(id)
}

function queueOf({ id }) {
  if (!queues.has(id)) queues.set(id, { last: Promise.resolve(), writes: new Set() })
  return queues.get(id)
}

/** A part's requests go one after another. A newer one cancels a read, but never a write. */
function inTurn(part, request, reading) {
  const queue = queueOf(part)
  queue.reading?.abort()
  queue.reading = reading
  part.ariaBusy = true
  const turn = queue.last
    .then(request)
    .catch(reportError)
    .then(() => {
      if (queue.last === turn) part.ariaBusy = null
    })
  queue.last = turn
}

/** `instead` does the same without this script, which is harmless for a GET. */
function load(part, url, { instead = () => location.assign(url), ...how } = {}) {
  const reading = new AbortController()
  const { signal } = reading
  async function request() {
    if (!part.isConnected) return
    const response = await fetch(url, { signal }).catch(() => undefined)
    const html = response?.ok && isPage(response.headers) && (await response.text().catch(() => undefined))
    if (signal.aborted) return
    if (html) return show(part.id, parsePage(html, response.headers), new URL(response.url), how)
    reading.abort()
    instead()
  }
  inTurn(part, request, reading)
}

/** Does what a browser would with an answer that is no page, and otherwise gives the page. */
async function pageIn(response) {
  const { headers, status } = response
  if (headers.has('purlin-location')) return location.assign(headers.get('purlin-location'))
  if (status === 204 || status === 205) return
  if (isPage(headers)) return parsePage(await response.text(), headers)
  if (isText(headers)) return pageOfText(await response.text())
  if (!response.ok) return pageOfText(`${status} ${response.statusText}`)
  if (headers.has('content-type') || headers.has('content-disposition')) await download(response)
}

/** The form stays as it was filled in. Only the visitor can know whether to send it again. */
function sayUnanswered(part, form) {
  const notice = Object.assign(document.createElement('p'), {
    className: 'notice error unanswered',
    role: 'alert',
    textContent: part.dataset.unanswered,
  })
  const place = form.closest('dialog') ? form : part
  place.prepend(notice)
  notice.scrollIntoView({ block: 'nearest' })
}

/** Sends a form once, whatever comes back. The same one again before the answer is a double click. */
function post(part, url, body, form) {
  const { writes } = queueOf(part)
  const write = `${url} ${body}`
  if (writes.has(write)) return
  writes.add(write)
  inTurn(part, async () => {
    for (const notice of document.querySelectorAll('.notice.unanswered')) notice.remove()
    let response, page
    try {
      response = await fetch(url, { method: 'POST', body, headers: BY_SCRIPT })
      page = await pageIn(response)
      if (!page && !response.headers.has('purlin-location')) {
        answered.add(form)
        document.getElementById(FLASHES)?.replaceChildren()
      }
    } catch {
      sayUnanswered(part, form)
    }
    writes.delete(write)
    if (page) show(part.id, page, new URL(response.url), { keep: !response.redirected })
  })
}

/** Sending a form again after its answer is a new submission, unless the answer came within a double click. */
function renew(form) {
  const once = form.elements._once
  if (once && !isSecondClick && answered.delete(form)) once.value = crypto.getRandomValues(new Uint32Array(4)).join('-')
}

document.addEventListener('click', (event) => {
  isSecondClick = event.detail > 1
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
  load(part, link.href)
})

document.addEventListener('submit', (event) => {
  const { target: form, submitter } = event
  const read = (name) => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? ''
  const method = read('method').toLowerCase() || 'get'
  const url = new URL(read('action'), location.href)
  const isPlain = method !== 'dialog' && !read('enctype') && !read('target')
  const part = isPlain && !event.defaultPrevented && partFor(submitter ?? form, url)
  if (!part) return
  event.preventDefault()
  clearTimeout(typing)
  renew(form)
  const values = [...new FormData(form, submitter)].map(([name, value]) => [name, value.name ?? value])
  if (method === 'post') return post(part, url, new URLSearchParams(values), form)
  url.search = new URLSearchParams(values.filter(([, value]) => value !== ''))
  // Each letter of a search is not worth a step back.
  const live = typing === 'now'
  load(part, url, { live, remember: live && history.state?.live ? 'replaceState' : 'pushState' })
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

const loadedAt = new WeakMap()

setInterval(() => {
  for (const part of document.querySelectorAll('[data-part][data-refresh]')) {
    if (!loadedAt.has(part)) loadedAt.set(part, Date.now())
    const isBusy = part.ariaBusy || part.querySelector(':is(input, select, textarea):focus, [open]')
    if (document.hidden || isBusy || Date.now() - loadedAt.get(part) < part.dataset.refresh * 1000) continue
    loadedAt.set(part, Date.now())
    load(part, location.href, { remember: 'replaceState', instead() {} })
  }
}, 1000)
