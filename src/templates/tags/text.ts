import { wrongGaps } from '../../i18n/gaps.ts'
import type { Child } from '../../view/node.ts'
import type { Compiler } from '../compile/compiler.ts'
import { compileShown } from '../compile/expression.ts'
import type { TagDefinition } from '../compile/props.ts'
import { type Step, written } from '../run/output.ts'
import type { Scope } from '../run/scope.ts'
import { sequence } from '../run/sequence.ts'
import { attributeOf, type Element, fixedText, type Node, propName, soleExpression } from '../syntax/nodes.ts'
import { type Phrase, phraseOf, singleSpaced } from '../syntax/phrase.ts'
import { steering } from './flow.ts'

const OWN = ['id', 'context', 'count', 'plural', 'note']
/** What a translation has between two of its tags. No expression can spell it. */
const INNER = '%inner'
const MARK = /(\{\w+\}|<\/?\w+>)/

/** A `<p:t>` as a message of a catalogue. */
export function messageOf(element: Element): Phrase & { plural: string | undefined; context: string | undefined } {
  const [plural, context] = ['plural', 'context'].map((name) => fixedText(attributeOf(element, name)))
  const named = element.attributes.filter(({ name }) => !OWN.includes(name)).map(({ name }) => propName(name))
  return { ...phraseOf(element.children, named), plural: plural && singleSpaced(plural), context }
}

/** The step for each `{gap}` and each `<tag>` that a wording may have. */
function compileMarks(element: Element, phrase: Phrase, compiler: Compiler): Map<string, Step> {
  const marks = new Map<string, Step>()
  for (const [name, expression] of phrase.gaps) marks.set(`{${name}}`, sequence([compileShown(expression, compiler)]))
  for (const attribute of element.attributes) {
    const name = attribute.name === 'count' ? 'n' : propName(attribute.name)
    if (OWN.includes(name) || (attribute.name === 'count' && attributeOf(element, 'n'))) continue
    const sole = soleExpression(attribute)
    const value = sole ? undefined : compiler.value(element, attribute.name.toLowerCase())
    marks.set(
      `{${name}}`,
      sole ? sequence([compileShown(sole, compiler)]) : (scope, output) => output.add(value?.(scope) as Child),
    )
  }
  for (const [name, inner] of phrase.elements) {
    const hole: Node = { is: 'value', at: inner.at, expression: { is: 'name', name: INNER, at: inner.at } }
    const shell = { ...inner, children: inner.children.length > 0 ? [hole] : [] }
    marks.set(`<${name}>`, compiler.content(element, [shell]))
  }
  return marks
}

/** A wording is text. Only the marks that the template has mean more, so a translation cannot bring markup. */
function fill(wording: string, marks: ReadonlyMap<string, Step>, { elements }: Phrase, scope: Scope): Child {
  const pieces = wording.split(MARK)
  let next = 0
  function readUpTo(closer?: string): Child[] {
    const views: Child[] = []
    while (next < pieces.length) {
      const piece = pieces[next++] as string
      if (piece === closer) break
      const step = marks.get(piece)
      const hasContent = step && piece.startsWith('<') && elements.get(piece.slice(1, -1))?.children.length
      const inside = hasContent ? scope.with({ [INNER]: readUpTo(piece.replace('<', '</')) }) : scope
      views.push(step ? written(step, inside) : piece)
    }
    return views
  }
  return readUpTo()
}

function compileText(element: Element, compiler: Compiler): Step {
  const { source } = compiler
  const message = messageOf(element)
  const { text, plural, context } = message
  for (const name of ['plural', 'context', 'note']) compiler.text(element, name)
  const marks = compileMarks(element, message, compiler)
  const count = compiler.value(element, 'count')

  const [counted, hasPlural] = ['count', 'plural'].map((name) => attributeOf(element, name) !== undefined)
  if (counted !== hasPlural) source.report(element.at, '<p:t> needs "count" and "plural" together.', 'Add the other.')
  const { unknown, lost } = wrongGaps(
    `${text} ${plural ?? ''}`,
    [...marks.keys()].join(''),
    plural === undefined ? undefined : '',
  )
  for (const gap of unknown)
    source.report(element.at, `Nothing fills ${gap}.`, `Add ${gap.slice(1, -1)}="…" to the <p:t>.`)
  for (const gap of unknown.length > 0 || counted !== hasPlural ? [] : lost)
    source.report(
      element.at,
      `<p:t> has no attribute "${gap.slice(1, -1)}", since its text has no ${gap}.`,
      `Its own are: ${OWN.join(', ')}.`,
    )

  return (scope, output) => {
    const { t } = scope.frame.page.ctx
    const wording =
      plural === undefined
        ? t(text, undefined, { context })
        : t.plural(text, plural, Number(count(scope) ?? 0), { n: '{n}' }, { context })
    output.add(marks.size === 0 ? wording : fill(wording, marks, message, scope))
  }
}

export const TEXT_TAGS: Readonly<Record<string, TagDefinition>> = { 'p:t': { compile: steering(compileText) } }
