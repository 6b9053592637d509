// A folder of src/ imports only from floors beneath its own and, without circles, from its own floor.
import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'

const FLOORS = [
  ['core'],
  ['sql', 'fields', 'i18n', 'tabular'],
  ['model', 'view', 'storage'],
  ['http', 'migrate', 'jobs', 'work', 'importer'],
  ['forms', 'ui', 'charts', 'exports', 'templates', 'mail'],
  ['app'],
  ['modules'],
  ['cli', 'testing'],
]
const DIALECTS = /^sql\/(sqlite|postgres|mysql)\//

const source = process.argv[2] ?? 'src'
const floorOf = (folder) => FLOORS.findIndex((folders) => folders.includes(folder.split('/')[0]))
/** Each module counts as a folder of its own. An entry point is in none. */
const folderOf = (file) => /^(?:modules\/)?[^/]+(?=\/)/.exec(file)?.[0]

const problems = []
const imported = new Map()
const files = readdirSync(source, { recursive: true }).map((file) => file.replaceAll('\\', '/'))

for (const file of files.filter((name) => /\.tsx?$/.test(name) && folderOf(name))) {
  const from = folderOf(file)
  if (floorOf(from) === -1) problems.push(`${file} is in a folder that has no floor.`)
  const text = readFileSync(join(source, file), 'utf8')
  for (const [, path] of text.matchAll(
    /(?:^(?:import|export|\}) [^'\n]*?from |^import |\bimport\()'(\.[^']*|purlin[^']*)'/gm,
  )) {
    const target = posix.join(posix.dirname(file), path)
    const to = path.startsWith('.') ? folderOf(target) : undefined
    if (!to) problems.push(`${file} imports the entry point ${path}.`)
    else if (floorOf(to) > floorOf(from)) problems.push(`${file} imports ${target}, from a higher floor.`)
    else if (to !== from) imported.set(from, new Set(imported.get(from)).add(to))
    const dialect = DIALECTS.exec(target)?.[0]
    if (dialect && !file.startsWith(dialect) && file !== 'sql/dialects.ts')
      problems.push(`${file} reaches into ${dialect}.`)
  }
}

for (const [folder, direct] of imported) {
  const reached = new Set(direct)
  for (const next of reached) for (const further of imported.get(next) ?? []) reached.add(further)
  if (reached.has(folder)) problems.push(`${folder}/ is part of a circle of imports.`)
}

console.log(problems.length > 0 ? problems.join('\n') : 'The import floors hold.')
process.exitCode = problems.length > 0 ? 1 : 0
