import type { File, Node } from '@babel/types'
import type { Findings, Found } from './extractor.ts'
import { bare, parseScript, walk } from './syntax.ts'

/** One parsed script, as the rules that look for messages see it. */
export class Script {
  readonly #file: string
  readonly #findings: Findings
  readonly #tree: File
  /** The exported names of what the script imports or exports, by their names here. */
  readonly #shared = new Map<string, string>()

  constructor(text: string, file: string, findings: Findings) {
    this.#file = file
    this.#findings = findings
    this.#tree = parseScript(text, file)
    for (const statement of this.#tree.program.body) {
      if (statement.type === 'ImportDeclaration') {
        for (const one of statement.specifiers) {
          const isNamed = one.type === 'ImportSpecifier' && one.imported.type === 'Identifier'
          if (isNamed) this.#shared.set(one.local.name, (one.imported as { name: string }).name)
        }
      }
      const declared = statement.type === 'ExportNamedDeclaration' ? statement.declaration : undefined
      if (declared && 'id' in declared && declared.id?.type === 'Identifier') {
        this.#shared.set(declared.id.name, declared.id.name)
      }
    }
  }

  walk(visit: (node: Node) => unknown): void {
    walk(this.#tree.program, visit)
  }

  /** The exported name behind an identifier. A private helper that happens to be called `message` has none. */
  nameOf(node: Node): string | undefined {
    return node.type === 'Identifier' ? this.#shared.get(node.name) : undefined
  }

  /** The value of a constant that is declared at the top of this script, or else the node itself. */
  resolve(given: Node | undefined): Node | undefined {
    const node = given && bare(given)
    if (node?.type !== 'Identifier') return node
    for (const statement of this.#tree.program.body) {
      const declared = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement
      if (declared?.type === 'FunctionDeclaration' && declared.id?.name === node.name) return declared
      for (const { id, init } of declared?.type === 'VariableDeclaration' ? declared.declarations : []) {
        if (init && id.type === 'Identifier' && id.name === node.name) return bare(init)
      }
    }
    return node
  }

  /** Whether a constant is not exported, and is named nowhere but in these nodes. */
  usesOnly(name: string, uses: readonly (Node | undefined)[]): boolean {
    const labels = new Set<Node>()
    let isShared = false
    this.walk((node) => {
      if (node.type === 'ExportNamedDeclaration' && node.declaration?.type === 'VariableDeclaration')
        isShared ||= node.declaration.declarations.some(({ id }) => id.type === 'Identifier' && id.name === name)
      else if (node.type === 'VariableDeclarator') labels.add(node.id)
      else if (node.type === 'ObjectProperty' && !node.computed) labels.add(node.key)
      else if (node.type === 'Identifier' && node.name === name) isShared ||= !labels.has(node) && !uses.includes(node)
    })
    return !isShared
  }

  add(node: Node, texts: readonly string[], details: Pick<Found, 'plural' | 'context' | 'implied'> = {}): void {
    const line = node.loc?.start.line ?? 1
    const comment = this.#tree.comments?.find(
      ({ loc, value }) => (loc?.end.line === line || loc?.end.line === line - 1) && /^[\s*]*Translators:/.test(value),
    )
    const note = comment?.value.replace(/^[\s*]+|\s*\n[\s*]*/g, ' ').trim()
    for (const text of texts) if (text !== '') this.#findings.add({ file: this.#file, line, text, note, ...details })
  }

  /** A text that is put together before it is looked up can be in no catalogue. */
  warnIfAssembled(given: Node | undefined): void {
    const node = given && bare(given)
    if (!node || (node.type !== 'TemplateLiteral' && node.type !== 'BinaryExpression')) return
    this.#findings.warn(
      { file: this.#file, line: node.loc?.start.line ?? 1 },
      'This text is put together, so it cannot be translated. Write {name} in it, and pass the value.',
    )
  }
}
