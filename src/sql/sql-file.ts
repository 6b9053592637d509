import { readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { decodeText } from '../core/decode-text.ts'
import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'
import { Sql, sql } from './sql.ts'

/** The statements of a `.sql` file. Made by `sqlFile()`. */
export type SqlFile = (name: string, values?: Readonly<Record<string, unknown>>) => Sql

interface Template {
  readonly texts: readonly string[]
  readonly parameters: readonly string[]
}

const HEADER = /^\s*--\s*name\s*:\s*([\w.-]+)\s*(?:\(\s*(\w+)\s*\))?\s*$/i
const MEANT_AS_HEADER = /^\s*--\s*name\s*:/i
// Whatever could hold a colon or a semicolon that is not ours comes first.
const TOKEN =
  /'(?:[^']|'')*'|"[^"]*"|`[^`]*`|--[^\n]*|\/\*[\s\S]*?\*\/|\$(\w*)\$[\s\S]*?\$\1\$|::+|(?<![\w\]]):([A-Za-z_]\w*)|;/g

/**
 * Reads a file of statements. Each starts at a line like `-- name: overdue`, or `-- name: overdue (postgres)` for one
 * database's variant, and names its values like `:today`.
 *
 * @example await db.sudo().sql(sqlFile(new URL('./reports.sql', import.meta.url))('overdue', { today })).all()
 */
export function sqlFile(file: string | URL): SqlFile {
  const path = file instanceof URL ? fileURLToPath(file) : file
  const refuse = (problem: string, fix?: string): PurlinError =>
    new PurlinError('invalid_sql_file', `${path} ${problem}`, { fix })
  let bytes: Uint8Array
  try {
    bytes = readFileSync(path)
  } catch (error) {
    throw refuse(`cannot be read (${(error as NodeJS.ErrnoException).code}).`, 'Check its path.')
  }
  const statements = parse(decodeText(bytes), refuse)

  return (name, values = {}) => {
    const variants = statements.get(name)
    if (!variants) throw refuse(`has no statement "${name}".`, suggest(name, statements.keys()))
    const used = new Set([...variants.values()].flatMap(({ parameters }) => parameters))
    const unused = Object.keys(values).find((key) => !used.has(key))
    if (unused) throw refuse(`has no :${unused} in "${name}".`, suggest(unused, used))
    const missing = [...used].find((key) => !Object.hasOwn(values, key) || values[key] === undefined)
    if (missing) throw refuse(`needs a value for :${missing} in "${name}".`, 'Pass one, or null.')
    const pieces = [...variants].map(([dialect, { texts, parameters }]) => [
      dialect,
      new Sql(
        texts,
        parameters.map((key) => values[key]),
      ),
    ])
    return sql.variants(Object.fromEntries(pieces))
  }
}

type Refuse = (problem: string, fix?: string) => PurlinError

function parse(text: string, refuse: Refuse): Map<string, Map<string, Template>> {
  const sections: { name: string; dialect: string; line: number; lines: string[] }[] = []
  for (const [at, line] of text.split(/\r\n?|\n/).entries()) {
    const [, name, dialect = 'default'] = HEADER.exec(line) ?? []
    if (name) sections.push({ name, dialect: dialect.toLowerCase(), line: at + 1, lines: [] })
    else if (MEANT_AS_HEADER.test(line))
      throw refuse(
        `has a name that cannot be read, on line ${at + 1}.`,
        'Write "-- name: overdue" or "-- name: overdue (postgres)".',
      )
    else if (sections.length > 0) sections.at(-1)?.lines.push(line)
    else if (!/^\s*(--|$)/.test(line))
      throw refuse(`has SQL without a name, on line ${at + 1}.`, 'Put a line like "-- name: overdue" before it.')
  }

  const statements = new Map<string, Map<string, Template>>()
  for (const { name, dialect, line, lines } of sections) {
    const variants = statements.get(name) ?? new Map<string, Template>()
    if (variants.has(dialect)) throw refuse(`names "${name}" a second time, on line ${line}.`)
    const template = templateOf(lines.join('\n'))
    if (!template) throw refuse(`must have exactly one statement under "${name}", on line ${line}.`)
    statements.set(name, variants.set(dialect, template))
  }
  return statements
}

function templateOf(body: string): Template | undefined {
  const isBlank = (text: string): boolean => text.replace(/--[^\n]*|\/\*[\s\S]*?\*\//g, '').trim() === ''
  const texts: string[] = []
  const parameters: string[] = []
  let from = 0
  let end = body.length
  for (const { 0: token, 2: parameter, index } of body.matchAll(TOKEN)) {
    if (token === ';') {
      end = index
      break
    }
    if (!parameter) continue
    texts.push(body.slice(from, index))
    parameters.push(parameter)
    from = index + token.length
  }
  if (isBlank(body.slice(0, end)) || !isBlank(body.slice(end + 1))) return undefined
  return { texts: [...texts, body.slice(from, end).trimEnd()], parameters }
}
