import type { Context } from '../../http/context.ts'
import type { Frame } from './frame.ts'

/** One name that a tag has bound, and through `outer` all the others that are known there. */
export class Scope {
  readonly frame: Frame
  readonly outer: Scope | undefined
  readonly name: string
  readonly value: unknown
  /** In a loop, the turn and how many there are. Otherwise `count` is 0. */
  readonly index: number
  readonly count: number

  constructor(frame: Frame, outer?: Scope, name = '', value?: unknown, index = 0, count = 0) {
    this.frame = frame
    this.outer = outer
    this.name = name
    this.value = value
    this.index = index
    this.count = count
  }

  with(values: Readonly<Record<string, unknown>>): Scope {
    let scope: Scope = this
    for (const [name, value] of Object.entries(values)) scope = new Scope(this.frame, scope, name, value)
    return scope
  }
}

/** What every template knows. In a mail, the request's are missing. */
const GLOBALS = new Map<string, (ctx: Partial<Context>, frame: Frame) => unknown>([
  ['user', (_ctx, { page }) => page.user],
  ['locale', (ctx) => ctx.locale],
  ['languages', (ctx) => ctx.languages],
  ['direction', (ctx) => ctx.direction],
  ['path', (ctx) => ctx.path],
  ['params', (ctx) => ctx.params],
  ['query', (ctx) => ({ ...Object.fromEntries(ctx.searchParams ?? []), ...ctx.query })],
])

export function lookUp(start: Scope, name: string): unknown {
  for (let scope: Scope | undefined = start; scope; scope = scope.outer ?? scope.frame.importer) {
    if (scope.name === name) return scope.value
    if (scope.count > 0 && name === 'loop') return loopOf(scope)
    if (!scope.outer && scope.frame.data.has(name)) return scope.frame.data.get(name)
  }
  return GLOBALS.get(name)?.(start.frame.page.ctx, start.frame)
}

/** Every name that the markup and the controllers have given, the nearest last. */
export function namesIn(scope: Scope | undefined): [string, unknown][] {
  if (!scope) return []
  if (scope.outer) return [...namesIn(scope.outer), [scope.name, scope.value]]
  return [...namesIn(scope.frame.importer), ...scope.frame.data]
}

/** The names that an expression can use here. */
export function knownNames(scope: Scope): string[] {
  return [...namesIn(scope).map(([name]) => name), 'loop', ...GLOBALS.keys()]
}

function loopOf({ index, count }: Scope): object {
  const odd = index % 2 === 0
  return { index, number: index + 1, count, first: index === 0, last: index === count - 1, odd, even: !odd }
}
