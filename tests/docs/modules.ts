import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { parse } from '@babel/parser'
import { ROOT } from '../support/cli.ts'
import { blocksOf, read } from './pages.ts'

// A block of code becomes a module. A name that it does not declare is taken from an earlier block of its page, or else
// from the page's file in ./context, or else from context/common.tsx, or else from Purlin's exports.

const SYNTAX = { sourceType: 'module', plugins: ['typescript', 'jsx'], allowReturnOutsideFunction: true }

function namesIn(node) {
  const inside = Object.values(node)
    .flat()
    .flatMap((child) => (child?.type ? namesIn(child) : []))
  return node.type.endsWith('Identifier') ? [node.name, ...inside] : inside
}

function boundBy(pattern) {
  if (!pattern) return []
  if (pattern.type === 'Identifier') return [pattern.name]
  return (pattern.properties ?? pattern.elements ?? [pattern.left ?? pattern.argument]).flatMap((part) =>
    boundBy(part?.value ?? part),
  )
}

function declaredBy(statement) {
  const { declarations, specifiers = [], id } = statement.declaration ?? statement
  return (
    declarations?.flatMap((one) => boundBy(one.id)) ?? [...boundBy(id), ...specifiers.map(({ local }) => local.name)]
  )
}

export function exportsOf(path) {
  return parse(read(path), SYNTAX)
    .program.body.filter(({ type }) => type === 'ExportNamedDeclaration')
    .flatMap((statement) =>
      statement.declaration ? declaredBy(statement) : statement.specifiers.map(({ exported }) => exported.name),
    )
}

/** The files of the entry points, the main one last. */
export const ENTRY_POINTS = Object.values(JSON.parse(read('package.json')).exports)
  .filter((path) => path.endsWith('.js') && !path.includes('jsx'))
  .map((path) => path.replace('./dist', 'src').replace(/js$/, 'ts'))
  .toReversed()

/** A page's TypeScript as texts by file name. Each keeps the numbers that its lines have in the page. */
export function modulesOf(page, blocks = blocksOf(page)) {
  const name = basename(page, '.md')
  const contexts = ['common', name]
    .map((one) => `tests/docs/context/${one}.tsx`)
    .filter((path) => existsSync(join(ROOT, path)))
  const sources = new Map(
    [...ENTRY_POINTS, ...contexts].flatMap((path) => exportsOf(path).map((one) => [one, join(ROOT, path)])),
  )

  const modules = {}
  for (const { text, line } of blocks.filter(({ language }) => /^tsx?$/.test(language))) {
    const file = `${name}.${line}.tsx`
    // The app's other files are not there, so their names are found like any other.
    const code = '\n'.repeat(line - 1) + text.replace(/^import .* from '\..*$/gm, '')
    const { program } = parse(code, { ...SYNTAX, sourceFilename: file })
    const own = program.body.flatMap(declaredBy)
    const borrowed = [...new Set(namesIn(program))].filter((one) => sources.has(one) && !own.includes(one))
    const unexported = program.body.filter(({ type }) => type !== 'ExportNamedDeclaration').flatMap(declaredBy)
    const imports = borrowed.map((one) => `import { ${one} } from ${JSON.stringify(sources.get(one))};`)
    modules[file] = `${imports.join('')}${code}\nexport { ${unexported.join(', ')} }\n`
    for (const one of own) sources.set(one, `./${file}`)
  }
  return modules
}
