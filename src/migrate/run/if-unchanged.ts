import { PurlinError } from '../../core/errors.ts'
import { canonical } from '../layout.ts'
import { exclusively, type Session } from '../session.ts'
import type { Step } from '../steps/types.ts'
import { Journal } from './journal.ts'
import type { Ledger } from './ledger.ts'

/**
 * Runs `work` with the database to itself, unless another process has migrated it since the ledger was read.
 * `subject` starts the sentence that reports a refused commit.
 */
export async function ifUnchanged(
  ledger: Ledger,
  subject: string,
  steps: readonly Step[],
  work: (session: Session) => Promise<unknown>,
): Promise<boolean> {
  const restructures = steps.some((step) => step.do !== 'data')
  let isThrough = false
  try {
    return await exclusively(ledger.connection, restructures, async (session) => {
      if (canonical(await new Journal(session).read()) !== canonical(ledger.entries)) return false
      await work(session)
      isThrough = true
      return true
    })
  } catch (cause) {
    if (!isThrough) throw cause
    throw new PurlinError('migration_failed', `${subject} could not be committed.\n${(cause as Error).message}`, {
      cause,
    })
  }
}
