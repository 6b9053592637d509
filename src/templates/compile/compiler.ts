import { nearestName, suggest } from '../../core/suggest.ts'
import type { Child } from '../../view/node.ts'
import type { Library } from '../library.ts'
import { type Evaluate, NOTHING, type Step, viewOf } from '../run/output.ts'
import { type Part, sequence } from '../run/sequence.ts'
import { attributeOf, type Element, fixedText, isBlank, type Node, soleExpression } from '../syntax/nodes.ts'
import type { Source } from '../syntax/source.ts'
import { compileValue } from './attributes.ts'
import { compileElement } from './element.ts'
import { compileShown } from './expression.ts'
import { checkAttributes } from './props.ts'
import type { CompiledTemplate } from './template.ts'

/** Nodes in two forms: `parts` with the fixed HTML run together, and `editable` for a frame that a controller changed. */
export interface Compiled {
  readonly parts: readonly Part[]
  readonly editable: Step
}

const BRANCHES = ['p:else-if', 'p:else']

/** Turns the nodes of one template into steps. The tags do their own part, with the methods here. */
export class Compiler {
  readonly template: CompiledTemplate
  readonly library: Library
  readonly source: Source
  /** The elements around the node that is being compiled, outermost first. */
  readonly around: Element[] = []
  /** For each `<p:if>`, the branches that follow it. */
  readonly branches = new Map<Element, Element[]>()
  /** Whether the node that is being compiled is sure to be reached, and just once. */
  isOutright = true
  readonly #ids = new Map<string, Element>()

  constructor(template: CompiledTemplate, library: Library) {
    this.template = template
    this.library = library
    this.source = template.source
  }

  nodes(nodes: readonly Node[]): Compiled {
    const compiled = this.#withoutBranches(nodes).map((node): Compiled => {
      if (node.is === 'element') return this.#element(node)
      const part = node.is === 'text' ? node.html : compileShown(node.expression, this)
      return { parts: [part], editable: sequence([part]) }
    })
    return {
      parts: compiled.flatMap(({ parts }) => parts),
      editable: sequence(compiled.map(({ editable }) => editable)),
    }
  }

  block(nodes: readonly Node[]): Step {
    const { parts, editable } = this.nodes(nodes)
    const plain = sequence(parts)
    return (scope, output) => (scope.frame.edits ? editable : plain)(scope, output)
  }

  within<T>(element: Element, work: () => T, isOutright = true): T {
    const before = this.isOutright
    this.around.push(element)
    this.isOutright &&= isOutright
    const result = work()
    this.around.pop()
    this.isOutright = before
    return result
  }

  /** What is inside a tag, with any changes that a controller makes to it. */
  content(element: Element, nodes: readonly Node[] = element.children, isOutright = false): Step {
    return edited(
      element,
      this.within(element, () => this.nodes(nodes), isOutright),
    )
  }

  viewOf(element: Element, compiled: Compiled): Evaluate<Child> {
    const step = edited(element, compiled)
    return (scope) => viewOf(step, scope)
  }

  value(element: Element, name: string): Evaluate {
    const attribute = attributeOf(element, name)
    return attribute ? compileValue(element, attribute, this) : () => undefined
  }

  /** An attribute in which plain text is surely a slip, such as `test="user"`. */
  expression(element: Element, name: string): Evaluate {
    this.requireExpression(element, name)
    return this.value(element, name)
  }

  requireExpression(element: Element, name: string): void {
    const attribute = attributeOf(element, name)
    if (attribute && !soleExpression(attribute)) {
      const fix = `Write ${name}="\${${fixedText(attribute) || '…'}}".`
      this.source.report(attribute.at, `"${name}" of <${element.written}> has to be one expression.`, fix)
    }
  }

  /** An attribute that is needed for compiling. */
  text(element: Element, name: string): string | undefined {
    const attribute = attributeOf(element, name)
    const text = fixedText(attribute)
    if (attribute && text === undefined)
      this.source.report(attribute.at, `"${name}" of <${element.written}> cannot have an expression.`, 'Write it out.')
    return text
  }

  /** A tag that its parent or its neighbour compiles. */
  part(element: Element): Element {
    checkAttributes(element, this.library.tags.get(element.tag) ?? {}, this)
    this.template.steering.add(element)
    return element
  }

  #withoutBranches(nodes: readonly Node[]): Node[] {
    const kept: Node[] = []
    for (const node of nodes) {
      const last =
        node.is === 'element' && BRANCHES.includes(node.tag) ? kept.findLastIndex((one) => !isBlank(one)) : -1
      const head = kept[last]
      const chain = head?.is === 'element' && head.tag === 'p:if' ? (this.branches.get(head) ?? []) : undefined
      if (chain && chain.at(-1)?.tag !== 'p:else') {
        this.branches.set(head as Element, [...chain, node as Element])
        kept.length = last + 1
      } else kept.push(node)
    }
    return kept
  }

  #element(element: Element): Compiled {
    this.#noteId(element)
    const step = element.tag.includes(':') ? this.#tag(element) : undefined
    const { parts, editable } = step ? { parts: [step], editable: step } : compileElement(element, this)
    return {
      parts,
      editable(scope, output) {
        const replacement = scope.frame.edits?.get(element)?.replacement
        if (replacement) output.add(replacement)
        else editable(scope, output)
      },
    }
  }

  #tag(element: Element): Step {
    const { tags } = this.library
    const definition = tags.get(element.tag)
    if (definition?.compile) {
      checkAttributes(element, definition, this)
      return definition.compile(element, this)
    }
    if (definition)
      this.source.report(element.at, `<${element.written}> cannot stand here.`, `Put it ${definition.belongs}.`)
    else
      this.source.report(element.at, `There is no tag <${element.written}>.`, adviceOn(element.tag, [...tags.keys()]))
    // Its content may have mistakes of its own. Parts that would have been its own are not among them.
    this.content(
      element,
      element.children.filter((node) => node.is !== 'element' || !tags.get(node.tag)?.belongs),
    )
    return NOTHING
  }

  /** The branches of a condition may share an id, so only nodes that are sure to be shown are compared. */
  #noteId(element: Element): void {
    const id = this.isOutright ? fixedText(attributeOf(element, 'id')) : undefined
    if (!id) return
    const first = this.#ids.get(id)
    if (!first) this.#ids.set(id, element)
    else
      this.source.report(
        element.at,
        `The id "${id}" is on line ${this.source.placeOf(first.at).line} already.`,
        'Change one.',
      )
  }
}

/** With a prefix that no tag has, a list of the standard tags would not help. */
function adviceOn(tag: string, known: readonly string[]): string | undefined {
  const prefix = tag.slice(0, tag.indexOf(':') + 1)
  const related = known.filter((name) => name.startsWith(prefix))
  if (nearestName(tag, known)) return suggest(tag, known)
  return (
    suggest(tag, related) ??
    `No tag starts with "${prefix}". Add the module that has it, or list it in the option tags.`
  )
}

function edited(element: Element, { parts, editable }: Compiled): Step {
  const plain = sequence(parts)
  return (scope, output) => {
    const { edits } = scope.frame
    const edit = edits?.get(element)
    if (!edit) (edits ? editable : plain)(scope, output)
    else if (edit.replacement) output.add(edit.replacement)
    else output.add([edit.before, edit.content ?? viewOf(editable, scope), edit.after])
  }
}
