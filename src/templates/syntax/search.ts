import type { Expression, Node } from './nodes.ts'

/** Each text that an expression can come to, if they are all written out. */
export function textsOf(expression: Expression | undefined): string[] {
  if (expression?.is === 'literal' && typeof expression.value === 'string') return [expression.value]
  return expression?.is === 'operation' && expression.operator === '?' ? expression.items.slice(1).flatMap(textsOf) : []
}

function partsOf(expression: Expression): Expression[] {
  const inner =
    expression.is === 'member' ? [expression.of, expression.key] : 'items' in expression ? expression.items : []
  return [expression, ...inner.flatMap(partsOf)]
}

/** Every expression in a node, and every part of one. */
export function expressionsIn(node: Node): Expression[] {
  if (node.is !== 'element') return node.is === 'value' ? partsOf(node.expression) : []
  const pieces = node.attributes.flatMap(({ value = [] }) => value.filter((piece) => typeof piece !== 'string'))
  return [...pieces.flatMap(partsOf), ...node.children.flatMap(expressionsIn)]
}
