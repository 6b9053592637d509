import { Buttons } from '../../forms/buttons.tsx'
import { Control, type ControlParts } from '../../forms/control.tsx'
import type { AnyFormOptions } from '../../forms/form.ts'
import { formFromOutline } from '../../forms/from-file/form-file.ts'
import type { FormState } from '../../forms/state.ts'
import { Form } from '../../forms/view.tsx'
import type { AnyRow } from '../../model/row-types.ts'
import { ViewNode } from '../../view/node.ts'
import type { Compiler } from '../compile/compiler.ts'
import { compileProps, expressionsOnly, optional, type TagDefinition } from '../compile/props.ts'
import { Frame, type OfferedForm, pageOf } from '../run/frame.ts'
import { type Evaluate, NOTHING, type Step, viewOf } from '../run/output.ts'
import { lookUp, type Scope } from '../run/scope.ts'
import { isTrue } from '../run/values.ts'
import { attributeOf, type Element, elementsIn, fixedText, trimmed, without } from '../syntax/nodes.ts'
import { steering } from './flow.ts'
import { declaredIn, outlineOf, textIn } from './form-outline.ts'

// No expression can spell these.
const STATE = '%form'
const ROW = '%row'
const RULES = ['p:option', 'p:message', 'p:check']

type Check = (values: AnyRow, scope: Scope, prefix: string) => Promise<[path: string, message: string][]>

/** The `<p:check>`s of these fields, and of each row of their groups. */
function compileChecks(fields: readonly Element[], compiler: Compiler): Check {
  const compiled = fields.map((field) => {
    const inGroup = declaredIn(field.children, 'p:field')
    return {
      name: fixedText(attributeOf(field, 'name')) ?? '',
      checkRow: inGroup.length > 0 ? compileChecks(inGroup, compiler) : undefined,
      rules: elementsIn(field.children, 'p:check').map((rule) => ({
        test: compiler.expression(rule, 'test'),
        message: textIn(rule, compiler.source) || 'This is not valid.',
      })),
    }
  })
  return async (values, outer, prefix) => {
    const scope = outer.with(values)
    const failed: [string, string][] = []
    for (const { name, checkRow, rules } of compiled) {
      for (const [at, row] of checkRow ? (values[name] as AnyRow[]).entries() : [])
        failed.push(...((await checkRow?.(row, scope, `${name}.${at}.`)) ?? []))
      for (const { test, message } of rules) {
        if (isTrue(await test(scope))) continue
        failed.push([prefix + name, message])
        break
      }
    }
    return failed
  }
}

function declare(name: string, element: Element, compiler: Compiler): void {
  const { template, source, library } = compiler
  const check = compileChecks(declaredIn(element.children, 'p:field'), compiler)
  const validate: AnyFormOptions['validate'] = async (values, ctx) => {
    const page = pageOf(ctx)
    page.user ??= await ctx.visitor()
    const failed = await check(values, new Frame(template, page).scope, '')
    return failed.length > 0 ? Object.fromEntries(failed) : undefined
  }
  if (template.forms.has(name))
    source.report(element.at, `This template declares a form "${name}" already.`, 'Rename one.')
  const form = source.attempt(element.at, () =>
    formFromOutline(outlineOf(element, source), { controls: library.controls, validate }),
  )
  if (form) template.forms.set(name, form)
}

function offeredTo(scope: Scope, name: string): OfferedForm | undefined {
  return scope.frame.lineage.find(({ forms }) => forms?.has(name))?.forms?.get(name)
}

function compileForm(element: Element, compiler: Compiler): Step {
  const { source, template } = compiler
  const name = compiler.text(element, 'name')
  const declares = declaredIn(element.children, 'p:field').length > 0
  const isSentElsewhere = attributeOf(element, 'action') !== undefined
  if (!attributeOf(element, 'name') === !attributeOf(element, 'of') || (declares && attributeOf(element, 'of')))
    source.report(element.at, '<p:form> needs either "name" or "of".', 'One that declares its fields has a name.')
  else if (declares && name !== undefined) declare(name, element, compiler)
  if (declares && !template.controller && !isSentElsewhere)
    source.report(
      element.at,
      'Nothing would receive this form.',
      'Give the template a controller that calls view.form().',
    )

  const props = compileProps(element, compiler, { except: ['name', 'bots', 'captcha'] })
  const content = compiler.content(element)
  const hasLayout = trimmed(element.children).length > 0
  const placesButtons = declaredIn(element.children, 'p:buttons').length > 0
  const label = fixedText(attributeOf(element, 'submit'))

  return (scope, output) => {
    const given = props(scope)
    const offered = name === undefined ? undefined : offeredTo(scope, name)
    const of = given.of ?? offered?.state ?? (isSentElsewhere ? template.forms.get(name ?? '')?.blank() : undefined)
    if (!of && name !== undefined)
      throw source.failure(
        element.at,
        `No controller receives the form "${name}".`,
        `Call view.form('${name}', { valid }).`,
      )
    const submit = label && given.submit === label ? scope.frame.page.ctx.t(label) : given.submit
    const children = hasLayout ? viewOf(content, scope.with({ [STATE]: of, [ROW]: '' })) : undefined
    // The id of a form that a controller takes is what finds its handler again.
    const id = offered ? offered.id : given.id
    output.add(new ViewNode(Form, { ...given, of, id, submit: placesButtons ? false : submit, children }))
  }
}

function compileState(element: Element, { source }: Compiler): Evaluate<FormState> {
  return (scope) => {
    const state = lookUp(scope, STATE)
    if (state) return state as FormState
    throw source.failure(element.at, `<${element.written}> is in no form.`, 'Put it inside a <p:form>.')
  }
}

function compileControl(element: Element, compiler: Compiler): Step {
  const state = compileState(element, compiler)
  const name = compiler.value(element, 'name')
  const markup = trimmed(element.tag === 'p:field' ? without(element.children, ...RULES) : element.children)
  const content = compiler.content(element, markup)
  const isGroup = declaredIn(markup, 'p:field').length + declaredIn(markup, 'p:control').length > 0

  return (scope, output) => {
    const path = `${lookUp(scope, ROW) ?? ''}${name(scope)}`
    const row = (at: number) => viewOf(content, scope.with({ [ROW]: `${path}.${at}.` }))
    const layout = (parts: ControlParts) => viewOf(content, scope.with({ ...parts }))
    const own = isGroup ? { row } : markup.length > 0 ? { layout } : {}
    output.add(new ViewNode(Control, { of: state(scope), name: path, ...own }))
  }
}

function compileDeclaration(element: Element, compiler: Compiler): Step {
  if (!compiler.around.some(({ tag }) => tag === 'p:form'))
    compiler.source.report(
      element.at,
      `<${element.written}> cannot stand here.`,
      'Put it inside a <p:form> of this template.',
    )
  if (element.tag === 'p:button') return NOTHING
  for (const rule of elementsIn(element.children, ...RULES)) compiler.part(rule)
  return compileControl(element, compiler)
}

function compileButtons(element: Element, compiler: Compiler): Step {
  const state = compileState(element, compiler)
  const label = compiler.text(element, 'label')
  return (scope, output) =>
    output.add(new ViewNode(Buttons, { of: state(scope), label: label && scope.frame.page.ctx.t(label) }))
}

export const FORM_TAGS: Readonly<Record<string, TagDefinition>> = {
  'p:form': {
    attributes: optional('name', 'of', 'submit', 'action', 'method', 'class', 'bots', 'captcha'),
    check: expressionsOnly('of'),
    compile: compileForm,
  },
  'p:control': { attributes: { name: 'required' }, compile: steering(compileControl) },
  'p:buttons': { attributes: optional('label'), compile: steering(compileButtons) },
  'p:field': {
    attributes: { name: 'required' },
    takesOthers: true,
    compile: steering(compileDeclaration),
    belongs: 'inside a <p:form>',
  },
  'p:button': {
    attributes: { name: 'required', checks: 'optional' },
    compile: steering(compileDeclaration),
    belongs: 'inside a <p:form>',
  },
  'p:option': { attributes: { value: 'required' }, belongs: 'directly inside a <p:field>' },
  'p:message': { attributes: { rule: 'required' }, belongs: 'directly inside a <p:field>' },
  'p:check': { attributes: { test: 'required' }, belongs: 'directly inside a <p:field>' },
}
