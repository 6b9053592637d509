import type { Node } from '@babel/types'
import { plural, sentenceCase } from '../../core/names.ts'
import { choiceLabel } from '../../fields/kinds/choice.ts'
import { isInternalName } from '../../model/model.ts'
import type { Script } from './script.ts'
import { bare, type Call, isCall, memberOf, propertiesOf, resultsOf, textsOf, walk } from './syntax.ts'

/** Forms translate what their options give under these names. */
const TEXT_OPTIONS = ['label', 'pluralLabel', 'help', 'title', 'add', 'group', 'none']
/** Under these, each value is a text. */
const TEXT_LISTS = ['messages', 'buttons', 'options']
const UNLABELLED_RELATIONS = ['one', 'many']
const IMPLIED = { implied: true }

/** The calls of `field.text().optional()` by name, from `text` on, through any constants. Empty for any other expression. */
function fieldChain(given: Node, script: Script, seen: readonly Node[] = []): [string, Call][] {
  const node = script.resolve(given) ?? given
  if (seen.includes(node)) return []
  const member = isCall(node) ? memberOf(bare(node.callee)) : undefined
  if (!member) return []
  const link: [string, Call] = [member.name, node as Call]
  if (script.nameOf(member.object) === 'field') return [link]
  const before = fieldChain(member.object, script, [...seen, node])
  return before.length > 0 ? [...before, link] : []
}

/** The labels, hints, choices and complaints that fields, forms and hooks are declared with. */
export function findInDeclaration(call: Call, script: Script): void {
  const callee = bare(call.callee)
  const [first, second] = call.arguments
  const method = memberOf(callee)?.name
  const addTexts = (node: Node | undefined) => node && script.add(node, textsOf(node))

  if (method === 'label' || method === 'help') addTexts(first)
  else if (method === 'addColumn') addTexts(propertiesOf(call.arguments[2]).get('label'))
  else if (method === 'validate') addComplaints(first, script)
  else if ((method === 'choice' || method === 'choices') && fieldChain(call, script).length === 1) {
    addChoices(script.resolve(first), script)
  } else if (script.nameOf(callee) === 'hooks') addComplaints(propertiesOf(second).get('validate'), script)
  else if (['defineModule', 'createApp'].includes(script.nameOf(callee) ?? '')) addMenuAndPermissions(first, script)
  else if (
    ['adminModel', 'adminAction', 'report', 'table', 'chart', 'figure', 'crossTab', 'timeSeries'].includes(
      script.nameOf(callee) ?? '',
    )
  )
    for (const argument of call.arguments) walk(argument, (node) => addOptions(node, script))
  else if (script.nameOf(callee) === 'role' || script.nameOf(callee) === 'permissionSet')
    addTexts(propertiesOf(second).get('label'))
  else if (script.nameOf(callee) === 'model') addModelName(call, script)
  else if (script.nameOf(callee) === 'settings') addTexts(propertiesOf(call.arguments[2]).get('label'))
  else if (script.nameOf(callee) === 'form') {
    const [fields, options] = call.arguments.slice(second && bare(second).type === 'ArrayExpression' ? 1 : 0)
    if (fields) walk(fields, (node) => addGroupNames(node, script))
    if (options) walk(script.resolve(options) ?? options, (node) => addOptions(node, script))
  }
}

function addModelName(call: Call, script: Script): void {
  const names = textsOf(call.arguments[0]).filter((name) => !isInternalName(name))
  script.add(call, names.flatMap((name) => [name, plural(name)]).map(sentenceCase), IMPLIED)
}

function addMenuAndPermissions(options: Node | undefined, script: Script): void {
  const [menu, permissions] = ['menu', 'permissions'].map((name) => script.resolve(propertiesOf(options).get(name)))
  if (menu) walk(menu, (node) => addOptions(node, script))
  for (const label of propertiesOf(permissions).values()) script.add(label, textsOf(label))
}

function addChoices(list: Node | undefined, script: Script): void {
  if (list?.type === 'ArrayExpression') script.add(list, list.elements.flatMap(textsOf).map(choiceLabel), IMPLIED)
  for (const label of propertiesOf(list).values()) script.add(label, textsOf(label))
  const pairs = list?.type === 'NewExpression' ? script.resolve(list.arguments[0]) : undefined
  for (const pair of pairs?.type === 'ArrayExpression' ? pairs.elements : [])
    if (pair?.type === 'ArrayExpression') script.add(pair, textsOf(pair.elements[1]))
}

/** A validator gives a text, or texts by field. */
function addComplaints(validator: Node | undefined, script: Script): void {
  for (const result of resultsOf(script.resolve(validator))) {
    script.add(result, textsOf(result))
    walk(result, (node) => {
      for (const text of propertiesOf(node).values()) script.add(text, textsOf(text))
      return !isCall(node)
    })
  }
}

/** A repeating group is declared like `{ lines: […] }`. */
function addGroupNames(node: Node, script: Script): boolean {
  for (const [name, value] of propertiesOf(node)) {
    if (value.type === 'ArrayExpression') script.add(value, [sentenceCase(name)], IMPLIED)
  }
  return !isCall(node)
}

function addOptions(node: Node, script: Script): void {
  for (const [name, value] of propertiesOf(node)) {
    if (TEXT_OPTIONS.includes(name)) script.add(value, textsOf(value))
    else if (name === 'validate') addComplaints(value, script)
    else if (TEXT_LISTS.includes(name)) {
      const list = script.resolve(value)
      const items = list?.type === 'ArrayExpression' ? list.elements : [...propertiesOf(list).values()]
      script.add(value, items.flatMap(textsOf))
    }
  }
}

/** A field with no label of its own is called after its name. */
export function findDefaultLabels(object: Node, script: Script): void {
  for (const [name, value] of propertiesOf(object)) {
    const [declared = value] = value.type === 'ObjectMethod' && value.kind === 'get' ? resultsOf(value) : []
    const calls = fieldChain(declared, script).map(([method]) => method)
    if (!calls[0] || UNLABELLED_RELATIONS.includes(calls[0]) || calls.includes('label')) continue
    script.add(value, [sentenceCase(calls[0] === 'ref' ? name.replace(/Id$/, '') : name)], IMPLIED)
  }
}
