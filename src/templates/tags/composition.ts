import { posix } from 'node:path'
import { NotFound } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { Context } from '../../http/context.ts'
import type { Compiler } from '../compile/compiler.ts'
import { compileProps, compileSlots, type TagDefinition } from '../compile/props.ts'
import type { ImportSite } from '../compile/template.ts'
import { later, NOTHING, type Step, viewOf } from '../run/output.ts'
import { showFrame, writeFrame } from '../run/run.ts'
import { lookUp } from '../run/scope.ts'
import { attributeOf, type Element } from '../syntax/nodes.ts'
import { steering } from './flow.ts'

const DEEPEST = 100
/** No expression can spell it. */
const DEPTH = '%depth'
const CHOOSING = ['template', 'folder', 'param', 'default']

function fullName(written: string, { template }: Compiler): string {
  return /^\.\.?(?:\/|$)/.test(written) ? posix.join(posix.dirname(template.name), written) : written
}

function checkExists(name: string, element: Element, { library, source }: Compiler): void {
  const { at } = attributeOf(element, 'template') ?? attributeOf(element, 'default') ?? element
  if (!library.has(name)) source.report(at, `There is no template "${name}".`, library.suggest(name))
}

/** The URL only picks from names that are known at the start, so it never reaches the file system. */
function compileChoice(element: Element, compiler: Compiler): Pick<ImportSite, 'choose' | 'target'> {
  const { library, source } = compiler
  const [name, folder, param, usual] = CHOOSING.map((attribute) => compiler.text(element, attribute))
  if (name !== undefined) {
    const target = fullName(name, compiler)
    checkExists(target, element, compiler)
    return { target, choose: (ctx) => library.get(target, ctx) }
  }
  if (folder === undefined || !param || usual === undefined) {
    if (!attributeOf(element, 'template') && element.tag === 'p:import')
      source.report(
        element.at,
        `<${element.written}> does not say what to import.`,
        'Give it a template, or else a folder, a param and a default.',
      )
    return { target: undefined, choose: () => undefined }
  }
  const prefix = `${fullName(folder, compiler).replace(/\/$/, '')}/`
  const offered = new Set(
    library.names.filter((one) => one.startsWith(prefix) && !/[/]|^_/.test(one.slice(prefix.length))),
  )
  checkExists(prefix + usual, element, compiler)
  return {
    target: undefined,
    choose(ctx) {
      const { params, searchParams } = ctx as Partial<Context>
      const asked = String((params && Object.hasOwn(params, param) ? params[param] : searchParams?.get(param)) ?? '')
      return asked === '' || offered.has(prefix + asked) ? library.get(prefix + (asked || usual), ctx) : undefined
    },
  }
}

function compileImport(element: Element, compiler: Compiler): Step {
  const { template, source, isOutright } = compiler
  const values = compileProps(element, compiler, { except: CHOOSING })
  const site: ImportSite = {
    node: element,
    around: [...compiler.around],
    ...compileChoice(element, compiler),
    bind(frame, scope) {
      if (frame.lineage.length > DEEPEST)
        throw source.failure(
          element.at,
          `Imports are nested more than ${DEEPEST} deep.`,
          'Look for a template that imports itself.',
        )
      frame.importer = scope
      frame.slots = slots(scope)
      frame.set(values(scope))
    },
  }
  template.imports.set(element, site)
  if (isOutright) template.outrightImports.push(site)
  const slots = compileSlots(element, compiler, true)

  return (scope, output) => {
    const shared = scope.frame.beneath(site)
    if (!shared) throw new NotFound()
    if (shared.isPrepared) return output.add(later(() => writeFrame(shared)))
    const frame = shared.copy()
    site.bind(frame, scope)
    output.add(later(() => showFrame(frame)))
  }
}

function compileSlot(element: Element, compiler: Compiler): Step {
  const name = compiler.text(element, 'name') ?? ''
  const usual = compiler.content(element)
  return (scope, output) => {
    const given = scope.frame.slots?.get(name)
    if (given === undefined) usual(scope, output)
    else output.add(given)
  }
}

function compilePlaceholder(element: Element, compiler: Compiler): Step {
  const name = compiler.text(element, 'name') ?? ''
  const usual = compiler.content(element)
  compiler.library.slips?.placeholders.add(name)
  return (scope, output) => {
    const { placeholders } = scope.frame.page
    output.add(later(() => (placeholders.has(name) ? placeholders.get(name) : viewOf(usual, scope))))
  }
}

function compileFragment(element: Element, compiler: Compiler): Step {
  const { template, source } = compiler
  const name = compiler.text(element, 'name') ?? ''
  if ((template.fragments.get(name) ?? NOTHING) !== NOTHING)
    source.report(element.at, `This template has a fragment "${name}" already.`, 'Rename one.')
  template.fragments.set(name, compiler.content(element))
  return NOTHING
}

function compileRender(element: Element, compiler: Compiler): Step {
  const { source, template } = compiler
  const name = compiler.text(element, 'fragment')
  if (name === undefined) return NOTHING
  if (!template.fragments.has(name))
    source.report(element.at, `This template has no fragment "${name}".`, suggest(name, template.fragments.keys()))
  const values = compileProps(element, compiler, { except: ['fragment'] })
  return (scope, output) => {
    const depth = Number(lookUp(scope, DEPTH) ?? 0) + 1
    if (depth > DEEPEST)
      throw source.failure(
        element.at,
        `Fragments are nested more than ${DEEPEST} deep.`,
        'Put this in a condition or a loop that ends.',
      )
    template.fragments.get(name)?.(scope.with({ [DEPTH]: depth, ...values(scope) }), output)
  }
}

export const COMPOSITION_TAGS: Readonly<Record<string, TagDefinition>> = {
  'p:import': { compile: compileImport },
  'p:layout': { attributes: { template: 'required' }, takesOthers: true, compile: compileImport },
  'p:slot': { attributes: { name: 'optional' }, compile: steering(compileSlot) },
  'p:fill': {
    attributes: { name: 'required' },
    belongs: "directly inside a layout's, an import's or a component's tag, or at the top of a page",
  },
  'p:placeholder': { attributes: { name: 'required' }, compile: steering(compilePlaceholder) },
  'p:fragment': { attributes: { name: 'required' }, compile: steering(compileFragment) },
  'p:render': { attributes: { fragment: 'required' }, takesOthers: true, compile: compileRender },
  'p:controller': { attributes: { name: 'required' }, belongs: 'outside every other tag' },
  'p:subject': { attributes: {}, belongs: 'outside every other tag' },
}
