// Reads the declaration files of a build, and follows names from one to another.
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { parse } from '@babel/parser'

const files = new Map()

const declarationFile = (from, source) => resolve(dirname(from), source.replace(/\.(?:tsx?|js)$/, '.d.ts'))

function namesDeclaredBy(node) {
  return node.declarations?.map(({ id }) => id.name) ?? (node.id?.name ? [node.id.name] : [])
}

function readFile(path) {
  const text = readFileSync(path, 'utf8')
  const { program, comments } = parse(text, { sourceType: 'module', plugins: [['typescript', { dts: true }]] })
  const file = { path, text, comments, own: new Map(), imports: new Map(), exports: new Map() }
  for (const statement of program.body) {
    const source = statement.source?.value
    const from = source?.startsWith('.') ? declarationFile(path, source) : undefined
    for (const { type, local, imported, exported } of statement.specifiers ?? []) {
      if (type === 'ImportSpecifier' && from) file.imports.set(local.name, { from, name: imported.name })
      if (type === 'ExportSpecifier') file.exports.set(exported.name, { from: from ?? path, name: local.name })
    }
    for (const { type, exported, exportKind } of statement.specifiers ?? []) {
      if (type === 'ExportSpecifier')
        file.exports.get(exported.name).isType = [exportKind, statement.exportKind].includes('type')
    }
    const node = statement.declaration ?? statement
    for (const name of namesDeclaredBy(node)) {
      const declared = file.own.get(name) ?? { name, file, nodes: [], isDocumented: false }
      declared.nodes.push(node)
      declared.isDocumented ||= statement.leadingComments?.at(-1)?.value.startsWith('*') === true
      file.own.set(name, declared)
      if (statement.declaration) file.exports.set(name, { from: path, name })
    }
  }
  return file
}

export function fileAt(path) {
  if (!files.has(path)) files.set(path, readFile(path))
  return files.get(path)
}

/** What a name means in a file: `{ name, file, nodes, isDocumented }`, or undefined if it is not the package's own. */
export function meaningOf(file, name) {
  const imported = file.imports.get(name)
  return imported ? exportOf(fileAt(imported.from), imported.name) : file.own.get(name)
}

export function exportOf(file, name) {
  const { from, name: local } = file.exports.get(name) ?? {}
  if (!from) throw new Error(`${file.path} does not export ${name}. Is it marked @internal?`)
  return from === file.path ? meaningOf(file, local) : exportOf(fileAt(from), local)
}

function isHidden(node, isConstructible) {
  const isPrivate = ['private', 'protected'].includes(node.accessibility) || node.key?.type === 'PrivateName'
  return isPrivate || (node.kind === 'constructor' && !isConstructible)
}

/** A declaration without comments and hidden members, the declarations that it refers to, and whether it says `any`. */
export function publicPartOf({ file, nodes }, isConstructible) {
  const [cuts, uses] = [[...file.comments], new Set()]
  let hasAny = false
  function visit(node) {
    if (isHidden(node, isConstructible)) return void cuts.push(node)
    hasAny ||= node.type === 'TSAnyKeyword'
    const first = (name) => name?.name ?? (name && first(name.left ?? name.object))
    const isHeritage = node.type === 'TSExpressionWithTypeArguments'
    const key = node.computed ? node.key : undefined
    const name = first(node.typeName ?? node.exprName ?? node.superClass ?? (isHeritage ? node.expression : key))
    if (name) uses.add(meaningOf(file, name))
    if (node.type === 'TSImportType' && node.argument.value.startsWith('.'))
      uses.add(exportOf(fileAt(declarationFile(file.path, node.argument.value)), first(node.qualifier)))
    for (const child of Object.values(node).flat()) if (child?.type && !child.type.startsWith('Comment')) visit(child)
  }
  nodes.forEach(visit)

  const textOf = ({ start, end }) => {
    const characters = file.text.slice(start, end).split('')
    for (const cut of cuts) if (cut.start >= start) characters.fill('', cut.start - start, cut.end - start)
    return characters.join('')
  }
  const text = nodes
    .map((node) => textOf(node).replace(/^declare /, ''))
    .join('\n')
    .replace(/import\("\.[^"]*"\)\./g, '')
    .replace(/\n\s*(?=\n)/g, '')
  return { text, hasAny, uses: [...uses].filter(Boolean) }
}
