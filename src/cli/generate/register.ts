import { literal, WIDTH } from '../../core/source-text.ts'
import type { Export } from './blueprint.ts'
import { importLines } from './imports.ts'

const TEXT_OR_COMMENT = /\/\/.*|\/\*[\s\S]*?\*\/|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`(?:[^`\\]|\\[\s\S])*`/g

/** The source with blanks for comments and for what is inside quotes, so that the brackets that remain are code. */
function codeOf(source: string): string {
  return source.replace(TEXT_OR_COMMENT, (found) =>
    found.startsWith('/') ? found.replace(/[^\r\n]/g, ' ') : `'${' '.repeat(found.length - 2)}'`,
  )
}

/** What stands directly inside the bracket at `open`, with blanks for all that is nested deeper. */
function directlyInside(code: string, open: number): string {
  let [inside, depth] = ['', 0]
  for (let index = open + 1; index < code.length; index++) {
    const mark = code.charAt(index)
    if (')]}'.includes(mark) && depth-- === 0) break
    inside += depth > 0 ? ' ' : mark
    if ('([{'.includes(mark)) depth++
  }
  return inside
}

/** The text of `app.ts` with these items in one of its lists, or nothing if it does not write that list out. */
function addToList(source: string, option: string, names: readonly string[]): string | undefined {
  if (names.length === 0) return source
  const code = codeOf(source)
  const call = /\bcreateApp\(\s*\{/.exec(code)
  if (!call) return undefined
  const start = call.index + call[0].length
  const options = directlyInside(code, start - 1)
  const list = new RegExp(`\\b${option}\\s*:\\s*\\[`).exec(options)
  if (!list) {
    if (new RegExp(`\\b${option}\\b|\\.\\.\\.`).test(options)) return undefined
    const gap = /^\s*/.exec(options)?.[0] || ' '
    return addToList(`${source.slice(0, start)}${gap}${option}: [],${source.slice(start)}`, option, names)
  }
  const first = start + list.index + list[0].length
  const items = directlyInside(code, first - 1)
  const end = first + items.trimEnd().length
  const comma = /(?:^|,)\s*$/.test(items) ? '' : ','
  const indent = /\n([ \t]*)\S/.exec(items)?.[1]
  const room = WIDTH - (end - source.lastIndexOf('\n', end))
  const added =
    indent === undefined && names.join(', ').length + 4 <= room
      ? `${items.trim() ? ' ' : ''}${names.join(', ')}`
      : names.map((name) => `\n${indent ?? '    '}${name},`).join('')
  // A list that outgrows its line moves down as a whole.
  const breaks = added.startsWith('\n') && !items.includes('\n')
  const [opening, closing] = breaks ? [items.trim() && '\n    ', '\n  '] : ['', '']
  return source.slice(0, first) + opening + source.slice(first, end) + comma + added + closing + source.slice(end)
}

/** The text of `app.ts` with these models and policies in its lists, or nothing if it does not write the lists out. */
export function register(
  source: string,
  models: readonly Export[],
  policies: readonly Export[],
  menu: readonly object[] = [],
): string | undefined {
  const namesOf = (exports: readonly Export[]): string[] => exports.map(({ name }) => name)
  const text = source.replaceAll('\r\n', '\n')
  if (namesOf([...models, ...policies]).some((name) => codeOf(text).split(/\W+/).includes(name))) return undefined
  const entries = menu.map((entry) => literal(entry))
  const withPolicies = addToList(addToList(text, 'menu', entries) ?? text, 'policies', namesOf(policies))
  const listed = withPolicies && addToList(withPolicies, 'models', namesOf(models))
  const last = listed && [...codeOf(listed).matchAll(/^import\b[^']*'.*/gm)].at(-1)
  if (!listed || !last) return undefined
  const end = last.index + last[0].length
  const edited = `${listed.slice(0, end)}\n${importLines('app.ts', [...models, ...policies])}${listed.slice(end)}`
  return source.includes('\r\n') ? edited.replaceAll('\n', '\r\n') : edited
}
