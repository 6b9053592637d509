/** `at` is an offset into the template's text. */
interface Located {
  readonly at: number
}

export type Expression = Located &
  (
    | { readonly is: 'literal'; readonly value: string | number | boolean | null }
    | { readonly is: 'name'; readonly name: string }
    | { readonly is: 'member'; readonly of: Expression; readonly key: Expression }
    | { readonly is: 'call'; readonly name: string; readonly items: readonly Expression[] }
    | { readonly is: 'list'; readonly items: readonly Expression[] }
    | { readonly is: 'object'; readonly keys: readonly string[]; readonly items: readonly Expression[] }
    | { readonly is: 'operation'; readonly operator: string; readonly items: readonly Expression[] }
  )

/** Part of an attribute's value: text with its entities decoded, or an expression. */
export type Piece = string | Expression

export interface Attribute extends Located {
  readonly name: string
  /** Undefined for an attribute without `=`. */
  readonly value: readonly Piece[] | undefined
}

export interface Element extends Located {
  readonly is: 'element'
  /** In lower case. */
  readonly tag: string
  readonly written: string
  readonly attributes: readonly Attribute[]
  readonly children: Node[]
}

export type Node =
  | Element
  | (Located & { readonly is: 'text'; readonly html: string })
  | (Located & { readonly is: 'value'; readonly expression: Expression })

export function attributeOf({ attributes }: Element, name: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.name.toLowerCase() === name)
}

/** The value of an attribute that has no expression in it. */
export function fixedText(attribute: Attribute | undefined): string | undefined {
  const pieces = attribute && (attribute.value ?? [])
  return pieces?.every((piece) => typeof piece === 'string') ? pieces.join('') : undefined
}

/** The expression that is the whole of an attribute's value. */
export function soleExpression(attribute: Attribute | undefined): Expression | undefined {
  const [first, second] = attribute?.value ?? []
  return typeof first === 'object' && second === undefined ? first : undefined
}

export function isBlank(node: Node): boolean {
  return node.is === 'text' && /^[ \t\n\r\f]*$/.test(node.html)
}

export function elementsIn(nodes: readonly Node[], ...tags: string[]): Element[] {
  return nodes.filter(
    (node): node is Element => node.is === 'element' && (tags.length === 0 || tags.includes(node.tag)),
  )
}

export function without(nodes: readonly Node[], ...tags: string[]): Node[] {
  return nodes.filter((node) => node.is !== 'element' || !tags.includes(node.tag))
}

/** Every element at any depth, in the order of the text. */
export function descendants(nodes: readonly Node[]): Element[] {
  return elementsIn(nodes).flatMap((element) => [element, ...descendants(element.children)])
}

/** The nodes without the blanks at their start and end. */
export function trimmed(nodes: readonly Node[]): Node[] {
  const inner = nodes.slice(
    nodes.findIndex((node) => !isBlank(node)),
    nodes.findLastIndex((node) => !isBlank(node)) + 1,
  )
  return inner.map((node, index) => {
    if (node.is !== 'text') return node
    const html = index === 0 ? node.html.trimStart() : node.html
    return { ...node, html: index === inner.length - 1 ? html.trimEnd() : html }
  })
}

export const DATA_ATTRIBUTE = /^(?:aria|data|hx)-/

/** `show-count` as `showCount`. The names that HTML spells with a hyphen stay. */
export function propName(attribute: string): string {
  if (DATA_ATTRIBUTE.test(attribute)) return attribute
  return attribute.replace(/-([a-z\d])/g, (_, letter: string) => letter.toUpperCase())
}
