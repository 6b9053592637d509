import { parseMarkup } from '../../templates/syntax/markup.ts'
import { attributeOf, descendants, type Element, type Expression, fixedText } from '../../templates/syntax/nodes.ts'
import { phraseOf } from '../../templates/syntax/phrase.ts'
import { expressionsIn, textsOf } from '../../templates/syntax/search.ts'
import { Source } from '../../templates/syntax/source.ts'
import { outlineOf } from '../../templates/tags/form-outline.ts'
import { messageOf } from '../../templates/tags/text.ts'
import type { Findings } from './extractor.ts'
import { findInOutline } from './find-form-files.ts'

/** The attributes that their tag translates. */
const TRANSLATED = new Map([
  ['p:form', 'submit'],
  ['p:buttons', 'label'],
])

function findInCall(call: Expression, source: Source, findings: Findings): void {
  if (call.is !== 'call' || (call.name !== 't' && call.name !== 't.plural')) return
  const [first, second] = call.items
  const options = call.items[call.name === 't' ? 2 : 4]
  const [context] = options?.is === 'object' ? textsOf(options.items[options.keys.indexOf('context')]) : []
  const [plural] = call.name === 't' ? [] : textsOf(second)
  for (const text of textsOf(first)) findings.add({ ...source.placeOf(call.at), text, plural, context })
  if (first?.is === 'operation' && first.operator === '+')
    findings.warn(source.placeOf(call.at), 'This text is put together, so it cannot be translated. Use a {gap}.')
}

function findInElement(element: Element, source: Source, findings: Findings): void {
  const place = source.placeOf(element.at)
  const add = (text: string | undefined) => text && findings.add({ ...place, text })
  if (element.tag === 'p:t') {
    const { text, plural, context } = messageOf(element)
    const note = fixedText(attributeOf(element, 'note'))
    if (text) findings.add({ ...place, text, plural, context, note: note && `Translators: ${note}` })
  }
  if (element.tag === 'p:form') source.attempt(element.at, () => findInOutline(outlineOf(element, source), findings))
  if (element.tag === 'p:check') add(phraseOf(element.children).text)
  add(fixedText(attributeOf(element, TRANSLATED.get(element.tag) ?? '')))
}

export function findInTemplate(text: string, file: string, findings: Findings): void {
  // Other HTML, such as a content page, need not follow the rules of templates.
  if (!/\$\{|<p:/i.test(text)) return
  const source = new Source(file, text)
  const nodes = parseMarkup(source)
  for (const element of descendants(nodes)) findInElement(element, source, findings)
  for (const expression of nodes.flatMap(expressionsIn)) findInCall(expression, source, findings)
  if (source.mistakes.length > 0)
    findings.warn(source.placeOf(0), 'This template has mistakes, so texts may have been missed. Run purlin check.')
}
