import { PurlinError } from '../../core/errors.ts'
import { isPlainObject } from '../../core/objects.ts'
import { suggest } from '../../core/suggest.ts'
import type { Context } from '../../http/context.ts'
import { escapeHtml } from '../../view/escape.ts'
import { type Child, RawHtml, ViewNode } from '../../view/node.ts'
import type { Evaluate, Output } from '../run/output.ts'
import { knownNames, lookUp, type Scope } from '../run/scope.ts'
import type { Hole } from '../run/sequence.ts'
import { areEqual, asText, comparable, fixFor, isTrue, kindOf } from '../run/values.ts'
import { FORBIDDEN_KEYS } from '../syntax/expression.ts'
import type { Expression } from '../syntax/nodes.ts'
import type { Source } from '../syntax/source.ts'
import type { Compiler } from './compiler.ts'

// An expression becomes closures. Nothing that a template says is ever run as code.

type Operation = (left: Evaluate, right: Evaluate, third: Evaluate) => Evaluate

const ofValues =
  (combine: (left: unknown, right: unknown) => unknown): Operation =>
  (left, right) =>
  (scope) =>
    combine(left(scope), right(scope))
const ordering = (holds: (left: number, right: number) => boolean) =>
  ofValues((left, right) => holds(comparable(left, right) as number, comparable(right, left) as number))
const arithmetic = (work: (left: number, right: number) => number) =>
  ofValues((left, right) => work(Number(left ?? 0), Number(right ?? 0)))

const OPERATIONS: Readonly<Record<string, Operation>> = {
  '?': (test, first, second) => (scope) => (isTrue(test(scope)) ? first(scope) : second(scope)),
  '!': (value) => (scope) => !isTrue(value(scope)),
  '??': (left, right) => (scope) => left(scope) ?? right(scope),
  and: (left, right) => (scope) => isTrue(left(scope)) && right(scope),
  or: (left, right) => (scope) => {
    const value = left(scope)
    return isTrue(value) ? value : right(scope)
  },
  '==': ofValues(areEqual),
  '!=': ofValues((left, right) => !areEqual(left, right)),
  '<': ordering((left, right) => left < right),
  '<=': ordering((left, right) => left <= right),
  '>': ordering((left, right) => left > right),
  '>=': ordering((left, right) => left >= right),
  '+': ofValues((left, right) =>
    typeof left === 'string' || typeof right === 'string'
      ? asText(left) + asText(right)
      : Number(left ?? 0) + Number(right ?? 0),
  ),
  '-': arithmetic((left, right) => left - right),
  '*': arithmetic((left, right) => left * right),
  '/': arithmetic((left, right) => left / right),
  '%': arithmetic((left, right) => left % right),
}

export function compileExpression(expression: Expression, compiler: Compiler): Evaluate {
  const items = 'items' in expression ? expression.items.map((item) => compileExpression(item, compiler)) : []
  const all: Evaluate<unknown[]> = (scope) => items.map((item) => item(scope))
  switch (expression.is) {
    case 'literal':
      return () => expression.value
    case 'name':
      return compileName(expression, compiler)
    case 'member':
      return compileMember(expression, compiler)
    case 'list':
      return all
    case 'object':
      return (scope) => Object.fromEntries(all(scope).map((value, index) => [expression.keys[index], value]))
    case 'call':
      return compileCall(expression, all, compiler)
    case 'operation': {
      const operation = (OPERATIONS[expression.operator] as Operation)(...(items as Parameters<Operation>))
      return expression.operator === '+' ? located(compiler.source, expression.at, operation) : operation
    }
  }
}

/** The engine compares the names of properties by their address, and other strings letter by letter. */
export function interned(name: string): string {
  return Object.keys({ [name]: true })[0] as string
}

function compileName(expression: Expression & { is: 'name' }, { template, library, source }: Compiler): Evaluate {
  const name = interned(expression.name)
  if (name === 'user') template.needsUser = true
  const { slips } = library
  if (!slips) return (scope) => (scope.name === name ? scope.value : lookUp(scope, name))
  return (scope) => {
    const value = lookUp(scope, name)
    if (value === undefined) slips.checkName(name, knownNames(scope), source, expression.at)
    return value
  }
}

function compileMember({ of, key, at }: Expression & { is: 'member' }, compiler: Compiler): Evaluate {
  const holder = compileExpression(of, compiler)
  if (key.is === 'literal' && !FORBIDDEN_KEYS.has(String(key.value))) {
    const name = interned(String(key.value))
    const { slips } = compiler.library
    // What a query holds is up to the visitor.
    if (slips && !(of.is === 'name' && of.name === 'query')) {
      return (scope) => {
        const object = holder(scope)
        const value = read(object, name)
        if (value === undefined && isPlainObject(object))
          slips.checkName(name, Object.keys(object), compiler.source, at)
        return value
      }
    }
    if (of.is !== 'name') return (scope) => read(holder(scope), name)
    // Most paths start at the item of the innermost loop.
    const root = interned(of.name)
    return (scope) => read(scope.name === root ? scope.value : holder(scope), name)
  }
  const chosen = compileExpression(key, compiler)
  return (scope) => {
    const [value, name] = [holder(scope), chosen(scope)]
    if (value instanceof Map) return value.get(name)
    return typeof name === 'object' || FORBIDDEN_KEYS.has(String(name)) ? undefined : read(value, String(name))
  }
}

function read(holder: unknown, name: string): unknown {
  if (holder === undefined || holder === null) return undefined
  const value = (holder as Record<string, unknown>)[name]
  if (value === undefined) return holder instanceof Map ? holder.get(name) : undefined
  return typeof value === 'function' ? undefined : value
}

function compileCall(
  { name, at }: Expression & { is: 'call' },
  values: Evaluate<unknown[]>,
  compiler: Compiler,
): Evaluate {
  const { source, library, template } = compiler
  const helper = library.helpers.get(name)
  if (!helper) {
    const fix = name.includes('.') ? 'A method cannot be called. Add a helper.' : suggest(name, library.helpers.keys())
    source.report(at, `There is no helper "${name}".`, fix)
    return () => undefined
  }
  if (name === 'can') template.needsUser = true
  return located(source, at, (scope) => helper(scope.frame.page.ctx as Context, ...(values(scope) as never[])))
}

/** Adds the place in the template to what `evaluate` throws. An error that is meant for the visitor stays as it is. */
export function located<T, Input = Scope>(
  source: Source,
  at: number,
  evaluate: (input: Input) => T,
): (input: Input) => T {
  return (input) => {
    try {
      return evaluate(input)
    } catch (error) {
      const isFinished = error instanceof PurlinError && (error.status < 500 || error.code === 'template_failed')
      throw isFinished
        ? error
        : source.failure(at, error instanceof Error ? error.message : String(error), undefined, error)
    }
  }
}

/** An expression between tags. */
export function compileShown(expression: Expression, compiler: Compiler): Hole {
  const evaluate = compileExpression(expression, compiler)
  const { source } = compiler

  function show(value: unknown, output: Output): void {
    if (value === undefined || value === null || typeof value === 'boolean') return
    if (typeof value === 'string') output.html += escapeHtml(value)
    else if (typeof value === 'number' || typeof value === 'bigint') output.html += value
    else if (value instanceof RawHtml) output.html += value.html
    else if (value instanceof ViewNode) output.add(value as Child)
    else if (Array.isArray(value)) for (const item of value) show(item, output)
    else if (value instanceof Promise) output.addLater(value, show)
    else throw source.failure(expression.at, `${kindOf(value)} cannot be shown in a page.`, fixFor(value))
  }

  return { evaluate, write: show, takesText: true }
}
