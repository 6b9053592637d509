import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { PurlinError } from '../../core/errors.ts'
import { parseIni } from '../../core/ini.ts'
import { parseJson } from '../../core/json-file.ts'
import { fileError, type Place, readTextFile } from '../../core/text-file.ts'

/** One value as it is written somewhere. */
export interface Written {
  readonly section: string
  readonly key: string
  readonly value: unknown
  /** Where, for a message. */
  readonly source: string
}

function namesIn(folder: string): string[] {
  const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory()
  return isFolder
    ? readdirSync(folder)
        .filter((name) => !name.startsWith('.'))
        .sort()
    : []
}

export function siteFolders(root: string): string[] {
  const sites = join(root, 'config', 'sites')
  return namesIn(sites).filter((name) => {
    if (statSync(join(sites, name)).isDirectory()) return true
    if (!/\.(?:json|ini)$/i.test(name)) return false
    const fix = `Move it to config/sites/${name.replace(/\.(\w+)$/, '/app.$1')}.`
    throw new PurlinError('invalid_file', `config/sites/${name} would not be read, because each site has a folder.`, {
      fix,
    })
  })
}

/** What `STEM.json` or `STEM.ini` in a folder says. */
export function readConfigFile(root: string, folder: string, stem: string): Written[] {
  const wanted = [`${stem}.json`, `${stem}.ini`].map((name) => name.toLowerCase())
  const [name, other] = namesIn(join(root, folder)).filter((file) => wanted.includes(file.toLowerCase()))
  if (name === undefined) return []
  if (other) throw new PurlinError('invalid_file', `${folder} has both ${name} and ${other}.`, { fix: 'Keep one.' })
  const file = `${folder}/${name}`
  const text = readTextFile(join(root, file), file)
  return /ini$/i.test(name) ? fromIni(text, file) : fromJson(text, file)
}

function sourceOf({ file, line }: Place): string {
  return `${file}, line ${line}`
}

function fromIni(text: string, file: string): Written[] {
  return parseIni(text, file).flatMap(({ name: section, entries }) =>
    entries.map((entry) => {
      if (!section) throw fileError(entry, `"${entry.key}" is in no section.`, 'Put a heading such as [mail] above it.')
      return { section, key: entry.key, value: entry.value, source: sourceOf(entry) }
    }),
  )
}

function fromJson(text: string, file: string): Written[] {
  const fix = 'Write it like { "mail": { "from": "shop@example.com" } }.'
  const whole = parseJson(text, file)
  if (whole && !whole.entries) throw fileError(whole, 'This is not a list of sections.', fix)
  return [...(whole?.entries ?? [])].flatMap(([section, node]) => {
    if (section === '$schema') return []
    if (!node.entries) throw fileError(node, `"${section}" is not a section.`, fix)
    return [...node.entries].map(([key, entry]) => ({ section, key, value: entry.value, source: sourceOf(entry) }))
  })
}
