import type { Profile, Timer, TimerKind } from './timer.ts'

const LONGEST_NAME = 120

/** The timers of one name within one branch, taken together. */
export interface Branch {
  readonly kind: TimerKind
  readonly name: string
  readonly count: number
  readonly milliseconds: number
  readonly failed: boolean
  readonly branches: readonly Branch[]
}

export const inMilliseconds = (milliseconds: number): string => `${milliseconds.toFixed(1)} ms`

export function totalOf(timers: readonly Pick<Timer, 'milliseconds'>[]): number {
  return timers.reduce((sum, { milliseconds }) => sum + milliseconds, 0)
}

/** All the timers inside one, each before its own children. */
export function timersIn({ children }: Timer): Timer[] {
  return children.flatMap((child) => [child, ...timersIn(child)])
}

export function groupedBy<T>(things: readonly T[], keyOf: (thing: T) => string): [T, ...T[]][] {
  const groups = new Map<string, [T, ...T[]]>()
  for (const thing of things) {
    const key = keyOf(thing)
    if (!groups.get(key)?.push(thing)) groups.set(key, [thing])
  }
  return [...groups.values()]
}

/** So that the two hundred rows of a table are one line. */
export function branchesOf(timers: readonly Timer[]): Branch[] {
  return groupedBy(timers, ({ kind, name }) => `${kind} ${name}`).map((alike) => ({
    kind: alike[0].kind,
    name: shortened(alike[0]),
    count: alike.length,
    milliseconds: totalOf(alike),
    failed: alike.some(({ error }) => error !== undefined),
    branches: branchesOf(alike.flatMap(({ children }) => children)),
  }))
}

function shortened({ kind, name }: Timer): string {
  const line = name.replace(/[\s\p{Cc}]+/gu, ' ')
  // The table says more about a query than its columns do.
  const telling =
    kind === 'query'
      ? line.replace(/^select (.*?) from /, (all, list) => (list.length > 30 ? 'select … from ' : all))
      : line
  return telling.length > LONGEST_NAME ? `${telling.slice(0, LONGEST_NAME)}…` : telling
}

/** A profile as an indented tree. Timers of one name within one parent share a line. */
export function profileAsText(profile: Profile): string {
  const lines = ({ kind, name, count, milliseconds, failed, branches }: Branch, indent: string): string[] => [
    `${inMilliseconds(milliseconds).padStart(10)}  ${indent}${kind === 'custom' ? '' : `${kind} `}${name}${count > 1 ? ` ×${count}` : ''}${failed ? ' (failed)' : ''}`,
    ...branches.flatMap((branch) => lines(branch, `${indent}  `)),
  ]
  const tree = branchesOf([profile]).flatMap((branch) => lines(branch, ''))
  return [...tree, ...(profile.dropped > 0 ? [`${profile.dropped} more timers were left out.`] : [])].join('\n')
}
