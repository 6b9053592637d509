const SPECIAL = /["&'<>]/g

/** Makes text safe between tags and inside a quoted attribute. */
export function escapeHtml(text: string): string {
  SPECIAL.lastIndex = 0
  // This is several times faster than replace() with a callback.
  let escaped = ''
  let copied = 0
  while (SPECIAL.test(text)) {
    const at = SPECIAL.lastIndex - 1
    escaped += text.slice(copied, at) + entityFor(text.charCodeAt(at))
    copied = at + 1
  }
  return copied === 0 ? text : escaped + text.slice(copied)
}

function entityFor(code: number): string {
  switch (code) {
    case 34:
      return '&quot;'
    case 38:
      return '&amp;'
    case 39:
      return '&#39;'
    case 60:
      return '&lt;'
    default:
      return '&gt;'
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
