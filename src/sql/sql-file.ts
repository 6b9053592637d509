import { fileURLToPath } from 'node:url'
import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'
import { readTextFile, splitLines } from '../core/text-file.ts'
import { bareWords } from './outline.ts'
import { Sql, sql } from './sql.ts'

/** The statements of a `.sql` file. Made by `sqlFile()`. */
export type SqlFile = (name: string, values?: Readonly<Record<string, unknown>>) => Sql

interface Template {
  readonly texts: readonly string[]
  readonly parameters: readonly string[]
}

const HEADER = /^\s*--\s*name\s*:\s*([\p{L}\p{N}_.-]+)\s*(?:\(\s*(\w+)\s*\))?\s*$/iu
const MEANT_AS_HEADER = /^\s*--\s*name\s*:/i
const PARAMETER = /(?<![:\p{L}\p{N}_\]]):([\p{L}_][\p{L}\p{N}_]*)/gu
// A variant under one of these would be passed over in silence.
const OTHER_SPELLINGS = new Map([
  ['postgresql', 'postgres'],
  ['pg', 'postgres'],
  ['mariadb', 'mysql'],
  ['sqlite3', 'sqlite'],
])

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
  const statements = parse(readTextFile(path), refuse)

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

interface Section {
  readonly name: string
  readonly dialect: string
  readonly line: number
  body: string
}

function sectionsOf(text: string, refuse: Refuse): Section[] {
  const preamble: Section = { name: '', dialect: '', line: 1, body: '' }
  const sections: Section[] = []
  // DOS ends a file with Ctrl-Z.
  for (const [at, line] of splitLines(text.replace(/\cZ$/, '')).entries()) {
    const [, name, spelt = 'default'] = HEADER.exec(line) ?? []
    if (name) {
      const dialect = spelt.toLowerCase()
      sections.push({ name, dialect: OTHER_SPELLINGS.get(dialect) ?? dialect, line: at + 1, body: '' })
    } else if (MEANT_AS_HEADER.test(line)) {
      const fix = 'Write "-- name: overdue" or "-- name: overdue (postgres)".'
      throw refuse(`has a name that cannot be read, on line ${at + 1}.`, fix)
    } else {
      const section = sections.at(-1) ?? preamble
      section.body += `${line}\n`
    }
  }
  const stray = bareWords(preamble.body).search(/\S/)
  if (stray < 0) return sections
  const line = preamble.body.slice(0, stray).split('\n').length
  throw refuse(`has SQL without a name, on line ${line}.`, 'Put a line like "-- name: overdue" before it.')
}

function parse(text: string, refuse: Refuse): Map<string, Map<string, Template>> {
  const statements = new Map<string, Map<string, Template>>()
  for (const section of sectionsOf(text, refuse)) {
    const { name, dialect, line } = section
    const variants = statements.get(name) ?? new Map<string, Template>()
    if (variants.has(dialect)) throw refuse(`names "${name}" a second time, on line ${line}.`)
    statements.set(name, variants.set(dialect, templateOf(section, refuse)))
  }
  return statements
}

function templateOf({ name, line, body }: Section, refuse: Refuse): Template {
  const words = bareWords(body)
  const place = `under "${name}", on line ${line}.`
  if (/['"`]|\/\*/.test(words)) {
    throw refuse(`has a quote or a comment that is never closed ${place}`, "Write a quote within a text as ''.")
  }
  const [statement = '', ...rest] = words.split(';')
  if (statement.trim() === '') throw refuse(`must have exactly one statement ${place}`)
  const second = rest.join(';').search(/[^\s;]/)
  if (second >= 0) {
    const start = line + body.slice(0, statement.length + 1 + second).split('\n').length
    throw refuse(
      `must have exactly one statement ${place}`,
      `Another starts on line ${start}: give it a "-- name:" line.`,
    )
  }
  const texts: string[] = []
  const parameters: string[] = []
  let from = 0
  for (const { 0: marker, index } of statement.matchAll(PARAMETER)) {
    texts.push(body.slice(from, index))
    parameters.push(marker.slice(1))
    from = index + marker.length
  }
  return { texts: [...texts, body.slice(from, statement.trimEnd().length)], parameters }
}
