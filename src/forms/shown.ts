import type { Problem } from '../core/errors.ts'
import { defaultValue } from '../fields/check.ts'
import type { Context } from '../http/context.ts'
import { perRequest } from '../http/per-request.ts'
import { basisOf } from './basis.ts'
import type { Entry } from './entry.ts'
import { digest } from './shape.ts'
import type { Basis, FormState } from './state.ts'
import { type Texts, textsOf } from './texts.ts'

/** A form's state, worked out for one request and ready to render. */
export interface Shown {
  /** Starts the ids of its elements. */
  readonly id: string
  readonly entries: readonly Entry[]
  readonly texts: Readonly<Record<string, Texts>>
  readonly problems: readonly Problem[]
  readonly basis: Basis | undefined
}

/** The submission that this request refused. It takes the place of the same form when the page is shown again. */
export const failedForm = perRequest((): FormState | undefined => undefined)

const worked = perRequest(() => new WeakMap<FormState, Promise<Shown>>())

export function shownOf(state: FormState, ctx: Context): Promise<Shown> {
  const shown = worked.get(ctx).get(state) ?? workOut(state, ctx)
  worked.get(ctx).set(state, shown)
  return shown
}

async function workOut({ shape, content: own }: FormState, ctx: Context): Promise<Shown> {
  const offered = await shape.entries(ctx)
  const table = shape.table(ctx)
  const ownBasis =
    own.is === 'sent' ? own.basis : own.is === 'edit' && table ? basisOf(table, offered, own.values) : undefined

  const failed = failedForm.get(ctx)
  const sent = failed?.shape.name === shape.name && failed.content.is === 'sent' ? failed.content : undefined
  const content = sent && (!sent.isFromPage || sent.basis?.key === ownBasis?.key) ? sent : own
  const basis = content.is === 'sent' ? content.basis : ownBasis
  const entries = offered.filter(({ name }) => !basis || Object.hasOwn(basis.digests, name))

  function textsIn(entry: Entry): Texts {
    const { name, field, control } = entry
    if (control === 'password' || (field.settings.secret && content.is !== 'sent')) return []
    if (content.is === 'sent') return content.texts[name] ?? []
    return textsOf(entry, content.values[name] === undefined ? defaultValue(field) : content.values[name])
  }
  return {
    id: ownBasis ? `${shape.name}-${digest(ownBasis.key).slice(0, 6)}` : shape.name,
    entries,
    texts: Object.fromEntries(entries.map((entry) => [entry.name, textsIn(entry)])),
    problems: content.is === 'sent' ? content.problems : [],
    basis,
  }
}
