import type { Awaitable } from '../core/awaitable.ts'
import type { Problem } from '../core/errors.ts'
import type { Context, Result } from '../http/context.ts'
import { wrongFormOfSeveral } from '../http/errors/refusals.ts'
import { Reply } from '../http/replies/reply.ts'
import type { AnyRow } from '../model/row-types.ts'
import { problemsIn } from '../model/write/input.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import { spendTicket, suspicion } from './bots.ts'
import { checkDraft, refusedFiles } from './check.ts'
import { readerFor } from './conventions.ts'
import { afterStep, type Draft, readDraft, withoutUnusedRows } from './draft.ts'
import { invalidForm } from './entry.ts'
import { Arrivals, hasFiles } from './files.ts'
import { type Layout, layoutOf } from './layout.ts'
import { Conflict, mergeEdit } from './merge.ts'
import { markOf, replay, runOnce } from './once.ts'
import { problemsOf } from './problems.ts'
import type { FormShape } from './shape.ts'
import { returnedForm } from './shown.ts'
import { FormState } from './state.ts'

export interface Handlers<Values, State, Button> {
  /** Does what the form is for. To refuse the values, throw `Invalid`. */
  valid(values: Values, sent: { readonly button: Button }): Awaitable<Result>
  /** Shows the form again: with status 422, or with 200 after a button that adds a row or searches. Default: the page's `get`. */
  invalid?(state: State): Awaitable<Result>
  /** Answers a button that has `checks: false`. */
  unchecked?(button: Button): Awaitable<Result>
}

export interface Submitting extends Handlers<AnyRow, FormState, string | undefined> {
  readonly repeatable: boolean
  readonly connection: string | undefined
  validate?(values: AnyRow, ctx: Context, sent: { readonly button: string | undefined }): unknown
}

export async function submit(shape: FormShape, ctx: Context, submitting: Submitting): Promise<Result> {
  const layout = await layoutOf(shape, ctx)
  const arrivals = new Arrivals(ctx, layout)
  try {
    return await answer(shape, layout, arrivals, ctx, submitting)
  } catch (error) {
    await arrivals.discard()
    throw error
  }
}

/** The name of the button that was pressed, in a form that has named ones. */
function pressedButton(shape: FormShape, body: URLSearchParams): string | undefined {
  const form = body.get('_form') ?? shape.name
  const button = body.get('_button') ?? [...shape.buttons.keys()][0]
  if (form === shape.name && (button === undefined || shape.buttons.has(button))) return button
  throw wrongFormOfSeveral()
}

/** Without JavaScript, Enter in a search box sends the whole form. A search that is new tells what was meant. */
function searchByEnter(body: URLSearchParams): string | null {
  const shown = body.get('_enter')
  // Enter and then a click are the same submission.
  body.delete('_enter')
  if (shown === null) return null
  const [name] = [...body].find(([key, text]) => key.startsWith('_find.') && text !== '' && text !== shown) ?? []
  return name ? name.replace('_find.', 'find ') : null
}

async function answer(
  shape: FormShape,
  layout: Layout,
  arrivals: Arrivals,
  ctx: Context,
  submitting: Submitting,
): Promise<Result> {
  const body = await ctx.body.form(hasFiles(layout) ? arrivals : undefined)
  const button = pressedButton(shape, body)
  const reader = await readerFor(ctx, layout, body.get('_as'))
  const own = new URLSearchParams([...body].filter(([name]) => name.startsWith('_')))
  const sent = readDraft(layout, body, arrivals, reader)

  function showAgain(draft: Draft, problems: readonly Problem[], focus?: string): Promise<Result> {
    const { locale, timeZone } = reader
    const state = new FormState(shape, {
      is: 'sent',
      isFromPage: body.has('_form'),
      draft,
      problems,
      own,
      focus,
      locale,
      timeZone,
    })
    return show(ctx, state, focus === undefined ? 422 : 200, submitting)
  }

  const step = body.get('_do') ?? searchByEnter(body)
  if (step !== null) {
    const { draft, focus } = afterStep(layout, sent, step, reader)
    return showAgain(draft, refusedFiles(layout, draft, reader), focus)
  }
  if (button !== undefined && shape.buttons.get(button)?.checks === false) {
    if (!submitting.unchecked)
      throw invalidForm(`Nothing answers the button "${button}".`, 'Give submit() the handler unchecked.')
    await arrivals.discard()
    return submitting.unchecked(button)
  }

  let draft = withoutUnusedRows(layout, sent, reader)
  const mark = submitting.repeatable ? undefined : await markOf(ctx, body, arrivals.fingerprint)
  const suspect = suspicion(ctx, shape, own)
  const { values, problems } = suspect
    ? { values: {}, problems: [suspect, ...refusedFiles(layout, draft, reader)] }
    : await checkDraft(layout, draft, reader)
  if (problems.length === 0) problems.push(...problemsIn(await submitting.validate?.(values, ctx, { button })))
  if (problems.length === 0) problems.push(...[(await spendTicket(ctx, shape, own, mark)) ?? []].flat())

  let hasRun = false
  async function work(): Promise<Result> {
    hasRun = true
    const merged = await mergeEdit(layout, draft, values, reader)
    draft = merged.draft
    return submitting.valid(merged.values, { button })
  }
  try {
    const connection = submitting.connection ?? layout.table?.connection.name ?? MAIN_CONNECTION
    // A repeat can fail a check just because the first one succeeded.
    const result = await (problems.length > 0
      ? replay(ctx, mark)
      : submitting.repeatable
        ? work()
        : runOnce(ctx, mark, connection, work))
    if (result !== undefined && !hasRun) await arrivals.discard()
    if (result !== undefined || hasRun) return result as Result
  } catch (error) {
    const found = problemsOf(error, layout, reader)
    if (!found) throw error
    return showAgain(error instanceof Conflict ? error.draft : draft, found)
  }
  return showAgain(draft, problems)
}

async function show(ctx: Context, state: FormState, status: number, { invalid }: Submitting): Promise<Result> {
  returnedForm.set(ctx, state)
  if (!invalid) return ctx.rerender({ status })
  const result = await invalid(state)
  if (result instanceof Response) return result
  const reply = result instanceof Reply ? result : await ctx.html(result)
  if (reply.status === 200) reply.status = status
  return reply
}
