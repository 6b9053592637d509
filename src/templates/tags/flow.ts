import { ErrorBoundary } from '../../view/built-ins.ts'
import { ViewNode } from '../../view/node.ts'
import type { Compiler } from '../compile/compiler.ts'
import { interned } from '../compile/expression.ts'
import { compileProps, type TagDefinition } from '../compile/props.ts'
import { NOTHING, type Output, type Step, viewOf } from '../run/output.ts'
import { Scope } from '../run/scope.ts'
import { isTrue, kindOf } from '../run/values.ts'
import { type Element, elementsIn, without } from '../syntax/nodes.ts'

/** The content of the one child with this tag. */
function compilePart(element: Element, tag: string, compiler: Compiler): Step {
  const [part, second] = elementsIn(element.children, tag)
  if (second) compiler.source.report(second.at, `<${element.written}> has a <${tag}> already.`, 'Join the two.')
  return part ? compiler.within(element, () => compiler.content(compiler.part(part)), false) : NOTHING
}

function compileIf(element: Element, compiler: Compiler): Step {
  const others = (compiler.branches.get(element) ?? []).map((branch) => compiler.part(branch))
  const branches = [element, ...others].map((branch) => ({
    test: branch.tag === 'p:else' ? () => true : compiler.expression(branch, 'test'),
    step: compiler.content(branch),
  }))
  return branches.reduceRight(
    (otherwise: Step, { test, step }): Step =>
      (scope, output) =>
        isTrue(test(scope)) ? step(scope, output) : otherwise(scope, output),
    NOTHING,
  )
}

/** Undefined for what is no list. Text is left out, because a loop over its letters is never meant. */
function itemsOf(list: unknown): readonly unknown[] | undefined {
  if (Array.isArray(list)) return list
  if (list === undefined || list === null || list === false) return []
  if (typeof list !== 'object' || list instanceof Date) return undefined
  if (Symbol.iterator in list && !(list instanceof Map)) return [...(list as Iterable<unknown>)]
  const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(list))
  const entries = list instanceof Map ? [...list] : isPlain ? Object.entries(list) : undefined
  return entries?.map(([key, value]) => ({ key, value }))
}

function compileEach(element: Element, compiler: Compiler): Step {
  const { source } = compiler
  const list = compiler.expression(element, 'in')
  const name = interned(compiler.text(element, 'as') ?? 'item')
  if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) || name === 'loop')
    source.report(element.at, `"${name}" cannot name the items of a loop.`, 'Use letters and digits.')
  const body = compiler.content(element, without(element.children, 'p:empty'))
  const empty = compilePart(element, 'p:empty', compiler)

  function loop(value: unknown, scope: Scope, output: Output): void {
    const items = itemsOf(value)
    if (!items) throw source.failure(element.at, `${kindOf(value)} is not a list.`, 'Of a query, set what all() gives.')
    if (items.length === 0) empty(scope, output)
    for (let index = 0; index < items.length; index++)
      body(new Scope(scope.frame, scope, name, items[index], index, items.length), output)
  }

  return (scope, output) => {
    const value = list(scope)
    if (value instanceof Promise) output.addLater(value, (kept, rest) => loop(kept, scope, rest))
    else loop(value, scope, output)
  }
}

function compileLet(element: Element, compiler: Compiler): Step {
  if (element.children.length === 0)
    compiler.source.report(
      element.at,
      `The names of <${element.written}> are known only inside it.`,
      'End it after the markup that uses them.',
    )
  const values = compileProps(element, compiler, { except: ['id'] })
  const body = compiler.content(element)
  return (scope, output) => body(scope.with(values(scope)), output)
}

function compileTry(element: Element, compiler: Compiler): Step {
  const body = compiler.content(element, without(element.children, 'p:fallback'))
  const fallback = compilePart(element, 'p:fallback', compiler)
  return (scope, output) =>
    output.add(new ViewNode(ErrorBoundary, { children: viewOf(body, scope), fallback: viewOf(fallback, scope) }))
}

/** Marks a tag whose attributes a controller cannot change. */
export function steering(compile: NonNullable<TagDefinition['compile']>): NonNullable<TagDefinition['compile']> {
  return (element, compiler) => {
    compiler.template.steering.add(element)
    return compile(element, compiler)
  }
}

export const FLOW_TAGS: Readonly<Record<string, TagDefinition>> = {
  'p:if': { attributes: { test: 'required' }, compile: steering(compileIf) },
  'p:else-if': { attributes: { test: 'required' }, belongs: 'right after a </p:if> or a </p:else-if>' },
  'p:else': { attributes: {}, belongs: 'right after a </p:if> or a </p:else-if>' },
  'p:each': { attributes: { in: 'required', as: 'required' }, compile: steering(compileEach) },
  'p:empty': { attributes: {}, belongs: 'directly inside a <p:each>' },
  'p:let': { compile: compileLet },
  'p:try': { attributes: {}, compile: steering(compileTry) },
  'p:fallback': { attributes: {}, belongs: 'directly inside a <p:try>' },
}
