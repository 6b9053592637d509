import { decodeHTML } from 'entities/decode'
import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import { placeName } from '../../core/text-file.ts'
import type { Child } from '../../view/node.ts'
import { attributeOf, type Element, elementsIn, fixedText, type Node } from '../syntax/nodes.ts'
import { singleSpaced } from '../syntax/phrase.ts'
import type { Edit, Frame } from './frame.ts'

/** Attributes that a node must have. `true` is any value, and a `class` may be one of several. */
export type AttributeFilter = Readonly<Record<string, string | true>>

/** Something that has nodes beneath it. */
export abstract class Branch {
  protected abstract nodes(): TemplateNode[]

  /** The nodes directly beneath it, with that tag (`'*'` is any) and those attributes. */
  children(tag = '*', attributes: AttributeFilter = {}): TemplateNode[] {
    return this.nodes().filter((node) => node.matches(tag, attributes))
  }

  /** Like `children`, at any depth. */
  find(tag = '*', attributes: AttributeFilter = {}): TemplateNode[] {
    return this.nodes().flatMap((node) => [
      ...(node.matches(tag, attributes) ? [node] : []),
      ...node.find(tag, attributes),
    ])
  }
}

/** The top of some templates. */
export class Roots extends Branch {
  readonly #frames: readonly Frame[]
  readonly #limit: Frame | undefined

  /** @internal */
  constructor(frames: readonly Frame[], limit: Frame | undefined) {
    super()
    this.#frames = frames
    this.#limit = limit
  }

  protected nodes(): TemplateNode[] {
    return this.#frames.flatMap((frame) => nodesOf(frame.template.nodes, frame, this.#limit))
  }
}

function nodesOf(nodes: readonly Node[], frame: Frame, limit: Frame | undefined): TemplateNode[] {
  return elementsIn(nodes)
    .filter((element) => !frame.edits?.get(element)?.replacement)
    .map((element) => new TemplateNode(element, frame, limit))
}

/** The one node with an id, in the first of `branches` that has any. */
export function nodeById(id: string, branches: readonly Branch[]): TemplateNode {
  for (const branch of branches) {
    const [first, second] = branch.find('*', { id })
    if (first && !second) return first
    if (!first || !second) continue
    throw new PurlinError('ambiguous_id', `The id "${id}" is at ${first.place} and at ${second.place}.`, {
      fix: 'Give each node of a page its own.',
    })
  }
  const ids = branches.flatMap((branch) => branch.find().flatMap((node) => node.attribute('id') ?? []))
  throw new PurlinError('unknown_id', `No node of this page has the id "${id}".`, { fix: suggest(id, new Set(ids)) })
}

function textOf(node: Node): string {
  return node.is === 'element' ? node.children.map(textOf).join('') : node.is === 'text' ? decodeHTML(node.html) : ''
}

/** An element or a tag of a template. What is changed of it lasts for this request. */
export class TemplateNode extends Branch {
  readonly #element: Element
  readonly #frame: Frame
  readonly #limit: Frame | undefined

  /** @internal */
  constructor(element: Element, frame: Frame, limit: Frame | undefined) {
    super()
    this.#element = element
    this.#frame = frame
    this.#limit = limit
  }

  /** In lower case, with its prefix. */
  get tag(): string {
    return this.#element.tag
  }

  /** The text inside it, without that of expressions. */
  get text(): string {
    const { content } = this.#edit
    return content ? (typeof content[0] === 'string' ? content[0] : '') : singleSpaced(textOf(this.#element))
  }

  /** Its file, line and column. */
  get place(): string {
    return placeName(this.#frame.template.source.placeOf(this.#element.at))
  }

  /** Undefined if it is missing, or has an expression in it. */
  attribute(name: string): string | undefined {
    const { attributes = {} } = this.#edit
    const key = this.#spelling(name)
    if (!Object.hasOwn(attributes, key)) return fixedText(attributeOf(this.#element, name.toLowerCase()))
    const value = attributes[key] ?? false
    return value === false ? undefined : value === true ? '' : String(value)
  }

  /** @internal */
  matches(tag: string, attributes: AttributeFilter = {}): boolean {
    if (tag !== '*' && tag.toLowerCase() !== this.tag) return false
    return Object.entries(attributes).every(([name, wanted]) => {
      const value = this.attribute(name)
      if (wanted !== true) return value === wanted || (name === 'class' && value?.split(/\s+/).includes(wanted))
      const isChanged = Object.hasOwn(this.#edit.attributes ?? {}, this.#spelling(name))
      return isChanged ? value !== undefined : attributeOf(this.#element, name.toLowerCase())
    })
  }

  /** `null` removes it. */
  setAttribute(name: string, value: unknown): this {
    if (this.#frame.template.steering.has(this.#element))
      throw this.#refusal(`The attributes of <${this.tag}> cannot be changed.`, 'Use an expression, and set its data.')
    return this.#change({ attributes: { ...this.#edit.attributes, [this.#spelling(name)]: value } })
  }

  /** Puts this inside it, in place of what is there. Text is escaped. */
  setContent(content: Child): this {
    return this.#change({ before: null, content: [content], after: null })
  }

  prepend(content: Child): this {
    return this.#change({ before: [content, this.#edit.before] })
  }

  append(content: Child): this {
    return this.#change({ after: [this.#edit.after, content] })
  }

  replaceWith(content: Child): void {
    this.#change({ replacement: [content] })
  }

  /** Takes it out of the page. A removed import does not run its controller. */
  remove(): void {
    this.replaceWith(null)
  }

  protected nodes(): TemplateNode[] {
    const frame = this.#frame
    const own = this.#edit.content ? [] : nodesOf(this.#element.children, frame, this.#limit)
    const site = frame.template.imports.get(this.#element)
    const inner = site && frame.beneath(site)
    // A template may import itself within a condition, and the tree has to end.
    if (!inner || frame.lineage.some(({ template }) => template === inner.template)) return own
    return [...nodesOf(inner.template.nodes, inner, this.#limit), ...own]
  }

  get #edit(): Edit {
    return this.#frame.edits?.get(this.#element) ?? {}
  }

  #spelling(name: string): string {
    return attributeOf(this.#element, name.toLowerCase())?.name ?? name
  }

  #change(change: Edit): this {
    const frame = this.#frame
    if (this.#limit && !frame.lineage.includes(this.#limit))
      throw this.#refusal(
        `This <${this.tag}> has been written already.`,
        'Import the template whose controller changes it outside any condition, loop or component.',
      )
    frame.edits ??= new Map()
    frame.edits.set(this.#element, { ...this.#edit, ...change })
    return this
  }

  #refusal(problem: string, fix: string): PurlinError {
    return this.#frame.template.source.failure(this.#element.at, problem, fix)
  }
}
