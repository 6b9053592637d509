import { parse } from '@babel/parser'
import type { CallExpression, File, NewExpression, Node, OptionalCallExpression } from '@babel/types'
import { fileError } from '../../core/text-file.ts'

export type Call = CallExpression | OptionalCallExpression | NewExpression

export function parseScript(text: string, file: string): File {
  try {
    // In a .ts file, <T>value is a cast and not a tag.
    const jsx = /\.[cm]?ts$/i.test(file) ? [] : (['jsx'] as const)
    const plugins = ['typescript', 'decorators', ...jsx] as const
    return parse(text, {
      sourceType: 'module',
      plugins: [...plugins],
      errorRecovery: true,
      attachComment: false,
    })
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error
    const { line = 1 } = (error as { loc?: { line: number } }).loc ?? {}
    throw fileError({ file, line }, `This cannot be parsed: ${error.message.replace(/\.? \(\d+:\d+\)$/, '')}.`)
  }
}

/** Visits a node and, unless `visit` gives false, all beneath it. */
export function walk(node: Node, visit: (node: Node) => unknown): void {
  if (visit(node) === false) return
  for (const child of Object.values(node).flat()) {
    if (typeof child?.type === 'string') walk(child, visit)
  }
}

export function isCall(node: Node): node is Call {
  return node.type === 'CallExpression' || node.type === 'OptionalCallExpression' || node.type === 'NewExpression'
}

/** Without `as const`, `satisfies` and `!`. */
export function bare(node: Node): Node {
  const isWrapped = node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression'
  return isWrapped || node.type === 'TSNonNullExpression' ? bare(node.expression) : node
}

/** `object.name`, taken apart. */
export function memberOf(node: Node): { object: Node; name: string } | undefined {
  if (node.type !== 'MemberExpression' && node.type !== 'OptionalMemberExpression') return undefined
  return !node.computed && node.property.type === 'Identifier'
    ? { object: bare(node.object), name: node.property.name }
    : undefined
}

/** The texts that an expression can give, as far as they are written in it. */
export function textsOf(given: Node | null | undefined): string[] {
  const node = given && bare(given)
  switch (node?.type) {
    case 'StringLiteral':
      return [node.value]
    case 'TemplateLiteral':
      return node.expressions.length === 0 ? [node.quasis[0]?.value.cooked ?? ''] : []
    case 'ConditionalExpression':
      return [node.consequent, node.alternate].flatMap(textsOf)
    case 'LogicalExpression':
      return [node.left, node.right].flatMap(textsOf)
    case 'BinaryExpression':
      return node.operator === '+'
        ? textsOf(node.left).flatMap((left) => textsOf(node.right).map((right) => left + right))
        : []
    default:
      return []
  }
}

/** The named properties of an object literal. A method or getter stands for itself. */
export function propertiesOf(given: Node | undefined): Map<string, Node> {
  const node = given && bare(given)
  const properties = new Map<string, Node>()
  for (const property of node?.type === 'ObjectExpression' ? node.properties : []) {
    if (property.type === 'SpreadElement' || property.computed) continue
    const { key } = property
    const [name] =
      key.type === 'Identifier' ? [key.name] : key.type === 'NumericLiteral' ? [String(key.value)] : textsOf(key)
    if (name !== undefined) properties.set(name, property.type === 'ObjectProperty' ? bare(property.value) : property)
  }
  return properties
}

/** What a function returns, leaving out the functions inside it. */
export function resultsOf(node: Node | undefined): Node[] {
  if (!node || !isFunction(node)) return []
  if (node.body.type !== 'BlockStatement') return [node.body]
  const results: Node[] = []
  walk(node.body, (inner) => {
    if (inner.type === 'ReturnStatement' && inner.argument) results.push(inner.argument)
    return !isFunction(inner)
  })
  return results
}

function isFunction(node: Node): node is Extract<Node, { params: unknown; body: Node; async: boolean }> {
  return ['ArrowFunctionExpression', 'FunctionExpression', 'FunctionDeclaration', 'ObjectMethod'].includes(node.type)
}
