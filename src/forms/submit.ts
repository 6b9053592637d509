import type { Awaitable } from '../core/awaitable.ts'
import type { Problem } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { runValidators } from '../fields/check.ts'
import { Refusal } from '../fields/kind.ts'
import type { Context, Result } from '../http/context.ts'
import { Reply } from '../http/replies/reply.ts'
import type { AnyRow } from '../model/row-types.ts'
import { problemsIn } from '../model/write/input.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import { Conflict, isUntouched, readBasis, untouchedValues } from './basis.ts'
import { isOffered } from './choices.ts'
import type { Entry } from './entry.ts'
import { markOf, replay, runOnce } from './once.ts'
import { problemsOf } from './problems.ts'
import type { FormShape } from './shape.ts'
import { failedForm } from './shown.ts'
import { type Basis, FormState } from './state.ts'
import { readTexts, type Texts } from './texts.ts'

export interface Handlers<Values, State> {
  /** Does what the form is for. To refuse the values, throw `Invalid`. */
  valid(values: Values): Awaitable<Result>
  /** Shows the form again, with status 422. Default: the page's own `get`. */
  invalid?(state: State): Awaitable<Result>
}

export interface Submitting extends Handlers<AnyRow, FormState> {
  readonly repeatable: boolean
  validate?(values: AnyRow, ctx: Context): unknown
}

/** What was sent, for the controls that the form had. */
interface Sent {
  readonly entries: readonly Entry[]
  readonly texts: Readonly<Record<string, Texts>>
  readonly basis: Basis | undefined
}

export async function submit(shape: FormShape, ctx: Context, submitting: Submitting): Promise<Result> {
  const body = await ctx.body.form()
  const table = shape.table(ctx)
  const basis = table && readBasis(body.get('_basis'))
  const entries = (await shape.entries(ctx)).filter(({ name }) => !basis || Object.hasOwn(basis.digests, name))
  const texts = Object.fromEntries(entries.map(({ name }) => [name, body.getAll(name)]))
  const mark = submitting.repeatable ? undefined : await markOf(ctx, body)

  const refuse = (problems: readonly Problem[], newer?: Conflict): Promise<Result> =>
    showAgain(
      ctx,
      new FormState(shape, {
        is: 'sent',
        isFromPage: body.has('_once'),
        problems,
        texts: newer?.texts ?? texts,
        basis: newer?.basis ?? basis,
      }),
      submitting,
    )

  const { values, problems } = await readValues(ctx, { entries, texts, basis })
  if (problems.length === 0) problems.push(...problemsIn(await submitting.validate?.(values, ctx)))
  // A repeat can fail a check just because the first one succeeded.
  if (problems.length > 0) return (await replay(ctx, mark)) ?? refuse(problems)

  async function work(): Promise<Result> {
    const kept = table && basis && (await untouchedValues(ctx, { table, entries, texts, basis }))
    return submitting.valid({ ...values, ...kept })
  }
  try {
    return await (submitting.repeatable ? work() : runOnce(ctx, mark, table?.connection.name ?? MAIN_CONNECTION, work))
  } catch (error) {
    const found = problemsOf(error, entries)
    if (!found) throw error
    return refuse(found, error instanceof Conflict ? error : undefined)
  }
}

async function readValues(
  ctx: Context,
  { entries, texts, basis }: Sent,
): Promise<{ values: AnyRow; problems: Problem[] }> {
  const values: AnyRow = {}
  const problems: Problem[] = []
  for (const entry of entries) {
    const { name, field } = entry
    const sent = texts[name] ?? []
    const untouched = isUntouched(entry, sent, basis)
    // A stored secret is never shown, so leaving its control empty keeps it.
    if (untouched && field.settings.secret) continue
    const value = readTexts(entry, sent)
    let complaint = value instanceof Refusal ? value.message : await runValidators(field, value)
    if (!complaint && !untouched && !(await isOffered(entry, value, ctx)))
      complaint = message('Choose one of the options.')
    if (complaint) problems.push({ field: name, message: complaint })
    else values[name] = value
  }
  return { values, problems }
}

async function showAgain(ctx: Context, state: FormState, { invalid }: Submitting): Promise<Result> {
  failedForm.set(ctx, state)
  if (!invalid) return ctx.rerender()
  const result = await invalid(state)
  if (result instanceof Response) return result
  const reply = result instanceof Reply ? result : await ctx.html(result)
  if (reply.status === 200) reply.status = 422
  return reply
}
