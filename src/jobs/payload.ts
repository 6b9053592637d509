import { PurlinError } from '../core/errors.ts'
import type { Keyring } from '../core/keyring.ts'
import { checkRecord, fromJson, toJson } from '../fields/record.ts'
import type { Manner } from '../model/acting.ts'
import type { AppServices } from '../work/app-services.ts'
import { type AnyJob, PermanentFailure } from './job.ts'
import { LONGEST_LABEL } from './models.ts'

type Values = Record<string, unknown>

const PURPOSE = 'purlin.job'
/** The one key of a stored payload that is not a field's name. */
const MANNER = 'purlin:manner'

/** A payload as it is stored, with the start of what is not secret in it as a label. */
export async function packPayload(
  job: AnyJob,
  given: object,
  manner: Manner | undefined,
  app: AppServices,
): Promise<{ payload: Values; label: string }> {
  const values = await checkRecord(job.fields, given as Values, `The payload of "${job.name}"`).catch(
    (cause: Error) => {
      // The mistake is the application's, so a form must not show it as the visitor's.
      throw new PurlinError('invalid_payload', cause.message, { cause })
    },
  )
  const payload: Values = manner ? { [MANNER]: JSON.stringify(manner) } : {}
  const shown: string[] = []
  for (const [name, field] of Object.entries(job.fields)) {
    const json = toJson(field, values[name])
    const text = JSON.stringify(json)
    payload[name] = field.settings.secret ? { sealed: app.keyring.encrypt(PURPOSE, text) } : json
    if (!field.settings.secret && json !== null) shown.push(`${name}: ${text.slice(0, 2 * LONGEST_LABEL)}`)
  }
  return { payload, label: [...shown.join(', ')].slice(0, LONGEST_LABEL).join('') }
}

/** The job may have changed since it was queued: a field that is gone is ignored, and a new one gets its default. */
export async function unpackPayload(job: AnyJob, stored: Values, app: AppServices): Promise<Values> {
  const given = Object.entries(job.fields).map(([name, field]) => {
    const { sealed } = (field.settings.secret ? Object(stored[name]) : {}) as { sealed?: string }
    return [name, fromJson(field, sealed === undefined ? stored[name] : unseal(sealed, app.keyring))]
  })
  return checkRecord(job.fields, Object.fromEntries(given), 'The stored payload').catch((cause: Error) => {
    throw cause instanceof PurlinError && cause.code === 'invalid'
      ? new PermanentFailure(cause.message, { cause })
      : cause
  })
}

export function storedManner({ [MANNER]: text }: Values): Manner | undefined {
  return typeof text === 'string' ? JSON.parse(text) : undefined
}

function unseal(sealed: string, keyring: Keyring): unknown {
  const text = keyring.decrypt(PURPOSE, sealed)
  if (text !== undefined) return JSON.parse(text)
  throw new PermanentFailure('The payload was encrypted with another secret. Add that to PURLIN_FORMER_SECRETS.')
}
