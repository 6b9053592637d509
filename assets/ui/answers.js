// What a browser does with an answer, for one that a script has received. Asking again would repeat a write.

/** With this, the server names another site in `purlin-location` rather than redirecting there, which no script can follow. */
export const BY_SCRIPT = { 'purlin-script': 'true' }

const BLOB_LIFE_MS = 60_000

/** What the page shows, as against the address that Back or Forward has just led to. */
let shown = location.pathname + location.search

/** The pages that an answer has taken the place of, by the `left` in the state of their step in the history. */
const leftPages = new Map()
/** By a parsed page: the inline styles that its own content security policy allows. */
const ownStyles = new WeakMap()

window.addEventListener('popstate', ({ state }) => {
  const left = leftPages.get(state?.left)
  if (!left) return location.pathname + location.search === shown || location.reload()
  leftPages.delete(state.left)
  shown = location.pathname + location.search
  Object.assign(document, left.page)
  announce(left.id)
})

const typeOf = (headers) => headers.get('content-type') ?? ''
const isAttachment = (headers) => /^attachment/i.test(headers.get('content-disposition') ?? '')

export const isPage = (headers) => /^text\/html/i.test(typeOf(headers)) && !isAttachment(headers)
export const isText = (headers) =>
  /^text\/plain|^application\/([\w.-]+\+)?json/i.test(typeOf(headers)) && !isAttachment(headers)

/** An answer's nonce is not this document's, so even parsing its styles would break the policy. They are kept apart. */
export function parsePage(html, headers) {
  const [, nonce] = /style-src[^;]*'nonce-([^']+)'/.exec(headers?.get('content-security-policy') ?? '') ?? []
  const styles = []
  const rest = html.replace(/<style(\s[^<>]*)>(.*?)<\/style>/gs, (element, attributes, css) => {
    if (!nonce || !attributes.includes(` nonce="${nonce}"`)) return element
    styles.push({ css, media: / media="([^"]*)"/.exec(attributes)?.[1] })
    return ''
  })
  const page = new DOMParser().parseFromString(rest, 'text/html')
  ownStyles.set(page, styles)
  return page
}

export function pageOfText(text) {
  const page = parsePage('<pre style="white-space: pre-wrap"></pre>')
  page.title = document.title
  page.querySelector('pre').textContent = text
  return page
}

/** Takes on a page's address and title, and the stylesheets and scripts that its content needs. */
export function adopt(page, url, remember, state) {
  const address = url.pathname + url.search
  if (address !== shown) history[remember](state, '', address)
  shown = address
  document.title = page.title
  const sourceOf = (element) => element.getAttribute('href') ?? element.getAttribute('src')
  for (const asset of page.head.querySelectorAll('link[rel=stylesheet], script[src]')) {
    if ([...document.head.querySelectorAll(asset.localName)].some((other) => sourceOf(other) === sourceOf(asset)))
      continue
    const copy = document.head.appendChild(document.createElement(asset.localName))
    for (const { name, value } of asset.attributes) copy.setAttribute(name, value)
  }
}

/** Shows an answer in place of the page. With `keep`, Back returns to the page as it is now, with what was typed. */
export function showWhole(page, url, id, { remember = 'pushState', keep = false }) {
  if (keep) {
    const { body, title, adoptedStyleSheets } = document
    const left = Math.random()
    leftPages.set(left, { id, page: { body, title, adoptedStyleSheets: [...adoptedStyleSheets] } })
    history.replaceState({ ...history.state, left }, '')
    // The answer is a step of its own, even at the same address.
    shown = undefined
  }
  adopt(page, url, remember, null)
  document.adoptedStyleSheets = ownStyles.get(page).map(({ css, media }) => {
    const sheet = new CSSStyleSheet({ media })
    sheet.replaceSync(css)
    return sheet
  })
  // These are for the policy to judge, if there is one. In the body, they leave with their page.
  page.body.prepend(...page.head.querySelectorAll('style'))
  document.body.replaceWith(page.body)
  if (remember === 'pushState') scrollTo(0, 0)
  announce(id)
}

export function announce(id) {
  htmx.process(document.body)
  document.dispatchEvent(new CustomEvent('purlin:updated', { detail: id }))
}

function fileNameOf({ headers, url }) {
  const header = headers.get('content-disposition') ?? ''
  const [, encoded] = /filename\*=utf-8''([^;]+)/i.exec(header) ?? []
  const [, quoted, bare] = /filename=(?:"((?:\\.|[^"\\])*)"|([^;]+))/i.exec(header) ?? []
  const plain = quoted?.replace(/\\(.)/g, '$1') ?? bare ?? new URL(url).pathname.split('/').at(-1)
  try {
    return encoded ? decodeURIComponent(encoded) : plain
  } catch {
    return plain
  }
}

/** Never opens the file: at a blob's address, it would count as a page of this site. */
export async function download(response) {
  const href = URL.createObjectURL(await response.blob())
  Object.assign(document.createElement('a'), { href, download: fileNameOf(response) }).click()
  setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFE_MS)
}
