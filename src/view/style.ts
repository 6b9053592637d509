/** A whole string or an escape, which are passed over, or else a sign that opens or closes something. */
const TOKEN = /"(?:[^"\\\n\r\f]|\\.)*"|'(?:[^'\\\n\r\f]|\\.)*'|\\.|(["'\\()[\]{}]|\/\*)/g
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']' }

/** A style object as the text of a `style` attribute. Each value stays within its own property. */
export function declarations(style: object): string {
  return Object.entries(style)
    .filter(([, value]) => value !== undefined && value !== null && value !== false && isClosed(String(value)))
    .map(([property, value]) => `${property.replace(/[^\w-]/g, '')}:${String(value).replaceAll(';', '\\3b ')}`)
    .join(';')
}

/** An open quote, bracket or comment would swallow the properties that follow. */
function isClosed(value: string): boolean {
  const awaited: string[] = []
  for (const [, sign] of value.matchAll(TOKEN)) {
    if (sign === undefined) continue
    const closer = CLOSERS[sign]
    if (closer) awaited.push(closer)
    else if (awaited.pop() !== sign) return false
  }
  return awaited.length === 0
}
