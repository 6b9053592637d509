import type { Attempt } from '../../core/attempt.ts'
import type { Awaitable } from '../../core/awaitable.ts'
import { PurlinError } from '../../core/errors.ts'
import type { App } from '../app.ts'

/** One thing that is wrong with an app. */
export interface Finding {
  /** Stable, and the same for findings of one sort. */
  readonly code: string
  readonly problem: string
  readonly fix: string
}

/**
 * Looks for mistakes of one sort. An error that it throws is a finding too. The app's connections are read-only.
 *
 * @example const hasKey: Check = ({ env }) => env.API_KEY ? [] : [{ code: 'no_key', problem: '…', fix: '…' }]
 */
export type Check = (app: App) => Awaitable<Iterable<Finding>>

const USUAL_FIX = 'Correct that, and check again.'

export function findingOf(error: unknown): Finding {
  if (!(error instanceof PurlinError)) {
    const [, place] = /\n\s+at (.*)/.exec((error as Error | undefined)?.stack ?? '') ?? []
    return { code: 'crash', problem: String(error), fix: place ? `Start looking at ${place}.` : USUAL_FIX }
  }
  const { code, message, fix } = error
  return { code, problem: fix ? message.slice(0, -fix.length).trimEnd() : message, fix: fix || USUAL_FIX }
}

/** The failures of all the parts that `work` attempts. */
export async function failuresOf(work: (attempt: Attempt) => unknown): Promise<Finding[]> {
  const findings: Finding[] = []
  try {
    await work((part) => {
      try {
        part()
      } catch (error) {
        findings.push(findingOf(error))
      }
    })
  } catch (error) {
    findings.push(findingOf(error))
  }
  return findings
}
