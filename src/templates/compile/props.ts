import { PurlinError } from '../../core/errors.ts'
import { inEnglish } from '../../core/message.ts'
import { suggest } from '../../core/suggest.ts'
import { checkValue, readText } from '../../fields/check.ts'
import { Refusal } from '../../fields/kind.ts'
import type { AnyField } from '../../fields/value-field.ts'
import type { Child } from '../../view/node.ts'
import type { AttributeRules } from '../extensions.ts'
import { type Evaluate, type Step, viewOf } from '../run/output.ts'
import {
  attributeOf,
  DATA_ATTRIBUTE,
  type Element,
  elementsIn,
  fixedText,
  propName,
  trimmed,
  without,
} from '../syntax/nodes.ts'
import { compileValue } from './attributes.ts'
import type { Compiler } from './compiler.ts'
import { located } from './expression.ts'

/** What the compiler knows of a `prefix:name` tag. */
export interface TagDefinition {
  /** Without them, it takes any attribute. */
  readonly attributes?: AttributeRules | undefined
  /** Whether it takes attributes beyond those. */
  readonly takesOthers?: boolean
  /** Whether it takes `data-`, `aria-` and `hx-` attributes. */
  readonly takesDataAttributes?: boolean
  /** Missing for a tag that only means something to another. */
  readonly compile?: (element: Element, compiler: Compiler) => Step
  /** Reports the mistakes that its attributes' rules cannot express. */
  readonly check?: ((element: Element, compiler: Compiler) => void) | undefined
  /** For such a tag, where it has to stand. */
  readonly belongs?: string
}

const spelt = (prop: string) => prop.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)

export function checkAttributes(
  element: Element,
  { attributes, takesOthers, takesDataAttributes, check }: TagDefinition,
  compiler: Compiler,
): void {
  const { source } = compiler
  if (!attributes) return
  const known = Object.keys(attributes)
  const given = new Set(element.attributes.map(({ name }) => propName(name)))
  for (const fill of elementsIn(element.children, 'p:fill'))
    given.add(propName(fixedText(attributeOf(fill, 'name')) ?? ''))
  const isFree = (name: string) => name === 'id' || (takesDataAttributes && DATA_ATTRIBUTE.test(name))
  const strays = element.attributes.filter(({ name }) => !isFree(name) && !known.includes(propName(name)))
  const missing = Object.entries(attributes).flatMap(([name, rule]) => {
    const isNeeded = typeof rule === 'string' ? rule === 'required' : readText(rule, undefined) instanceof Refusal
    return isNeeded && !given.has(name) ? spelt(name) : []
  })
  for (const { name, at } of takesOthers ? [] : strays)
    source.report(
      at,
      `<${element.written}> has no attribute "${name}".`,
      suggest(name, known.map(spelt)) ?? 'Remove it.',
    )
  // A misspelt attribute is one mistake, not two.
  if (strays.length > 0 && !takesOthers) return
  for (const name of missing)
    source.report(element.at, `<${element.written}> needs the attribute "${name}".`, `Add ${name}="…".`)
  check?.(element, compiler)
}

function fitted(value: unknown, field: AnyField, name: string): unknown {
  const isText = typeof value === 'string' || value === undefined
  const read = isText ? readText(field, value) : checkValue(field, value)
  if (!(read instanceof Refusal)) return read
  throw new PurlinError('invalid_attribute', `The value of "${spelt(name)}" does not fit.`, {
    fix: inEnglish(read.message),
  })
}

/** A tag's attributes as props, apart from those in `except`. */
export function compileProps(
  element: Element,
  compiler: Compiler,
  { rules, except = [] }: { rules?: AttributeRules | undefined; except?: readonly string[] } = {},
): Evaluate<Record<string, unknown>> {
  const given = element.attributes.filter(({ name }) => !except.includes(name))
  const values = given.map(
    (attribute) => [propName(attribute.name), compileValue(element, attribute, compiler)] as const,
  )
  const fields = Object.entries(rules ?? {}).filter((rule): rule is [string, AnyField] => typeof rule[1] === 'object')
  for (const [name, field] of fields) {
    const attribute = given.find((one) => propName(one.name) === name)
    const text = attribute?.value && fixedText(attribute)
    if (attribute && text !== undefined) compiler.source.attempt(attribute.at, () => fitted(text, field, name))
  }
  return located(compiler.source, element.at, (scope) => {
    const props: Record<string, unknown> = Object.fromEntries(values.map(([name, value]) => [name, value(scope)]))
    const changed = scope.frame.edits?.get(element)?.attributes
    for (const name in changed) props[propName(name)] = changed[name]
    for (const [name, field] of fields) props[name] = fitted(props[name], field, name)
    return props
  })
}

/** What is inside a tag, by slot: each `<p:fill>` under its name, and the rest under the empty one. */
export function compileSlots(element: Element, compiler: Compiler, isOutright: boolean): Evaluate<Map<string, Child>> {
  const rest = without(element.children, 'p:fill')
  const isEmpty = trimmed(rest).length === 0
  const content = compiler.content(element, isEmpty ? [] : rest, isOutright)
  const fills = compiler.within(element, () => compileFills(element.children, compiler), isOutright)
  return (scope) => {
    const slots = new Map([...fills].map(([name, step]) => [name, viewOf(step, scope)]))
    const { before, content: changed, after } = scope.frame.edits?.get(element) ?? {}
    return isEmpty && !(before || changed || after) ? slots : slots.set('', viewOf(content, scope))
  }
}

export function compileFills(nodes: Element['children'], compiler: Compiler): Map<string, Step> {
  const fills = new Map<string, Step>()
  for (const fill of elementsIn(nodes, 'p:fill')) {
    const name = compiler.text(compiler.part(fill), 'name') ?? ''
    if (fills.has(name)) compiler.source.report(fill.at, `The slot "${name}" is filled already.`, 'Join the two.')
    fills.set(name, compiler.content(fill, fill.children, true))
  }
  return fills
}

/** A `check` for attributes whose values are never text, as in `of="posts"`. */
export function expressionsOnly(...names: string[]): (element: Element, compiler: Compiler) => void {
  return (element, compiler) => {
    for (const name of names) compiler.requireExpression(element, name)
  }
}

export function optional(...names: string[]): AttributeRules {
  return Object.fromEntries(names.map((name) => [name, 'optional']))
}
