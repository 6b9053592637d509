const SPECIAL = /["&'<>]/

/** Makes text safe between tags and inside a quoted attribute. */
export function escapeHtml(text: string): string {
  const first = text.search(SPECIAL)
  if (first === -1) return text

  // A loop over character codes is several times faster than replace() with a callback.
  let escaped = ''
  let copied = 0
  for (let index = first; index < text.length; index++) {
    const entity = entityFor(text.charCodeAt(index))
    if (entity === undefined) continue
    escaped += text.slice(copied, index) + entity
    copied = index + 1
  }
  return escaped + text.slice(copied)
}

function entityFor(code: number): string | undefined {
  switch (code) {
    case 34:
      return '&quot;'
    case 38:
      return '&amp;'
    case 39:
      return '&#39;'
    case 60:
      return '&lt;'
    case 62:
      return '&gt;'
    default:
      return undefined
  }
}

const BLOCKED_URL = 'about:invalid#blocked'

/** Replaces a URL that would run code. `data:` can hold a whole page, so it passes only as media. */
export function neutraliseUrl(url: string, isMedia: boolean): string {
  const colon = url.indexOf(':')
  if (colon === -1) return url
  // Browsers skip blanks and control characters while they read a scheme.
  const scheme = url
    .slice(0, colon)
    .replace(/[\p{Cc} ]/gu, '')
    .toLowerCase()
  return scheme === 'javascript' || scheme === 'vbscript' || (scheme === 'data' && !isMedia) ? BLOCKED_URL : url
}
