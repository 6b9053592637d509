import type { Context } from '../../http/context.ts'
import type { Findings } from './findings.ts'

const MOST_KEPT = 50
const kept = new WeakMap<object, readonly Findings[]>()

/** The requests that this process has profiled for one owner, the latest first. */
export function recentRequests({ app }: Context, owner: number | undefined): Findings[] {
  return (kept.get(app) ?? []).filter((findings) => findings.owner === owner)
}

export function keepRequest({ app }: Context, findings: Findings): void {
  kept.set(app, [findings, ...(kept.get(app) ?? [])].slice(0, MOST_KEPT))
}
