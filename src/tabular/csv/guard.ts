/** With apostrophes before it too, so that a text that has its own gets one more, and keeps them when it is read. */
const LIKE_A_FORMULA = /^'*[=+\-@\t\r]/
/** How some programs keep a spreadsheet from dropping the zeros of `007`. */
const FORCED_TEXT = /^="([^"]*)"$/

/** A text as a CSV file must hold it, so that no spreadsheet runs it as a formula. */
export function guarded(text: string): string {
  return LIKE_A_FORMULA.test(text) ? `'${text}` : text
}

/** The reverse of `guarded`. */
export function unguarded(text: string): string {
  if (text.startsWith("'")) return LIKE_A_FORMULA.test(text) ? text.slice(1) : text
  return text.startsWith('=') ? text.replace(FORCED_TEXT, '$1') : text
}
