export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

/** What XML 1.0 cannot hold, not even as a reference. */
export const NOT_IN_XML = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu

const NAMED: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }

const reference = (character: string): string => NAMED[character] ?? `&#${character.charCodeAt(0)};`

/** A parser would turn a bare carriage return into a line feed. */
export function xmlText(text: string): string {
  return text.replace(/[&<>\r]/g, reference)
}

/** Each with a space before it. Those without a value are left out. */
export function xmlAttributes(attributes: Readonly<Record<string, string | undefined>>): string {
  const escaped = (text: string): string => text.replace(NOT_IN_XML, '\uFFFD').replace(/[&<>"\t\n\r]/g, reference)
  return Object.entries(attributes)
    .map(([name, text]) => (text === undefined ? '' : ` ${name}="${escaped(text)}"`))
    .join('')
}
