import { decodeHTML } from 'entities/decode'
import type { Element, Expression, Node } from './nodes.ts'

/** The content of a `<p:t>` as a catalogue has it: `Hello, <b>{name}</b>`. */
export interface Phrase {
  readonly text: string
  readonly gaps: ReadonlyMap<string, Expression>
  readonly elements: ReadonlyMap<string, Element>
}

export function phraseOf(nodes: readonly Node[], takenGaps: readonly string[] = []): Phrase {
  const gaps = new Map<string, Expression>()
  const elements = new Map<string, Element>()

  function write(node: Node): string {
    if (node.is === 'text') return decodeHTML(node.html)
    if (node.is === 'value') {
      const name = unused(nameFor(node.expression), (one) => gaps.has(one) || takenGaps.includes(one))
      gaps.set(name, node.expression)
      return `{${name}}`
    }
    const name = unused(node.tag.replace(/.*:/, ''), (one) => elements.has(one))
    elements.set(name, node)
    return node.children.length > 0 ? `<${name}>${node.children.map(write).join('')}</${name}>` : `<${name}>`
  }

  return { text: singleSpaced(nodes.map(write).join('')), gaps, elements }
}

export function singleSpaced(text: string): string {
  return text.replace(/[ \t\n\f]+/g, ' ').replace(/^ | $/g, '')
}

/** The last name in a path, also within a helper's call. */
function nameFor(expression: Expression | undefined): string {
  if (expression?.is === 'name') return expression.name
  if (expression?.is === 'call') return expression.items[0] ? nameFor(expression.items[0]) : expression.name
  if (expression?.is === 'member' && expression.key.is === 'literal') return String(expression.key.value)
  return 'value'
}

function unused(wanted: string, isTaken: (name: string) => boolean): string {
  const stem = wanted.replace(/\W/g, '') || 'value'
  let name = stem
  for (let number = 2; isTaken(name); number++) name = stem + number
  return name
}
