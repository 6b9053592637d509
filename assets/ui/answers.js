// What a browser does with an answer, for one that a script has received. Asking again would repeat a write.

/** With this, the server names another site in `purlin-location` rather than redirecting there, which no script can follow. */
export const BY_SCRIPT = { 'purlin-script': 'true' }

const BLOB_LIFE_MS = 60_000

/** What the page shows, as against the address that Back or Forward has just led to. */
let shown = location.pathname + location.search

window.addEventListener('popstate', () => {
  if (location.pathname + location.search !== shown) location.reload()
})

const typeOf = (headers) => headers.get('content-type') ?? ''
const isAttachment = (headers) => /^attachment/i.test(headers.get('content-disposition') ?? '')

export const isPage = (headers) => /^text\/html/i.test(typeOf(headers)) && !isAttachment(headers)
export const isText = (headers) =>
  /^text\/plain|^application\/([\w.-]+\+)?json/i.test(typeOf(headers)) && !isAttachment(headers)

export const parsePage = (html) => new DOMParser().parseFromString(html, 'text/html')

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
