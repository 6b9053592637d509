import { Forbidden, Invalid, NotFound } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { field } from '../../../fields/field.ts'
import { Control } from '../../../forms/control.tsx'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { Reply } from '../../../http/replies/reply.ts'
import { page } from '../../../http/routing/page.ts'
import { allowed } from '../../../model/policy.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
import { titled } from '../../../ui/row-names.ts'
import { PageHeading } from '../../../ui/shell.tsx'
import { countOf, keepingInput, MOST_COUNTED } from '../common.tsx'
import { pickedRows } from '../list/selection.ts'
import type { AnyAction } from '../options.ts'
import { type Resource, resourceOf } from '../resource.ts'
import { actionsFor, isFinal, removes } from './actions.ts'
import { Consequences, consequencesOf, Examples } from './consequences.tsx'

const CHANGED = message('The rows concerned have changed meanwhile. Look at them again, and confirm once more.')

interface Request {
  readonly resource: Resource
  readonly action: AnyAction
  /** All that were picked, and those of them that allow the action. */
  readonly picked: AnyQuery
  readonly rows: AnyQuery
  readonly back: string
}

async function requestOf(ctx: Context): Promise<Request> {
  const resource = resourceOf(ctx)
  const inTrash = ctx.searchParams.has('trash')
  if (!resource.hasKey || (inTrash && !resource.hasTrash)) throw new NotFound()
  const isSingle = !ctx.searchParams.has('all') && ctx.searchParams.getAll('key').length === 1
  const offered = await actionsFor(resource, isSingle ? undefined : 'list', inTrash)
  const [, action] = offered.find(([name]) => name === ctx.searchParams.get('action')) ?? []
  if (!action?.run) throw new Forbidden()
  const picked = await pickedRows(resource, inTrash)
  const list = inTrash ? resource.url('trash') : resource.backUrl
  const row = ctx.searchParams.has('row') && (await titled(resource.info, picked).first())
  const back = row ? resource.rowUrl(row, undefined, { back: ctx.searchParams.get('back') || undefined }) : list
  return { resource, action, picked, rows: picked.where(allowed(action.needs ?? 'update')).everyRow(), back }
}

/** The number of rows travels with it, so that what is done is what was confirmed. */
function formOf({ fields }: AnyAction, { info }: Resource) {
  return form(
    { ...fields, confirmed: field.integer().control('hidden') },
    { name: 'action', connection: info.connection },
  )
}

export const actionPage = page({
  name: 'action',
  async get(ctx) {
    const { resource, action, picked, rows, back } = await requestOf(ctx)
    const chosen = await titled(resource.info, rows)
      .limit(MOST_COUNTED + 1)
      .all()
    const skipped = (await countOf(picked)) - chosen.length
    if (chosen.length === 0 || chosen.length > MOST_COUNTED) {
      const none = skipped > 0 ? ctx.t('You are not allowed to do this.') : ctx.t('Select at least one row first.')
      const text =
        chosen.length === 0
          ? none
          : ctx.t('At most {max} rows can be changed at once.', { max: ctx.format.number(MOST_COUNTED) })
      return ctx.redirect(back, { flash: { kind: 'warning', text } })
    }
    const consequences = isFinal(action)
      ? await consequencesOf(resource.info, chosen, ctx.searchParams.has('trash'))
      : []
    const isBlocked = consequences.some(({ fate }) => fate === 'restrict')
    const state = formOf(action, resource).blank({ confirmed: chosen.length })
    const [only] = chosen
    const subject =
      only && chosen.length === 1 ? resource.titleOf(only) : ctx.t.plural('{n} row', '{n} rows', chosen.length)
    return (
      <div class="medium">
        <PageHeading title={`${ctx.t(action.label)}: ${subject}`} trail={resource.trail} />
        <div class="stack">
          {skipped > 0 && (
            <p class="notice warning">
              {ctx.t.plural(
                '{n} row is left out, since you may not do this with it.',
                '{n} rows are left out, since you may not do this with them.',
                skipped,
              )}
            </p>
          )}
          {chosen.length > 1 && (
            <ul class="card flush entries">
              <Examples info={resource.info} rows={chosen} count={chosen.length} />
            </ul>
          )}
          <Consequences all={consequences} />
          <section class="card">
            <p>
              {isBlocked
                ? ctx.t('This cannot be done, because of something that it is tied to.')
                : ctx.t(action.help ?? message('Do you want to go ahead?'))}
            </p>
            <Form of={state} submit={false}>
              {Object.keys(action.fields ?? {}).map((name) => (
                <Control of={state} name={name as never} />
              ))}
              <input type="hidden" name="confirmed" value={chosen.length} />
              <div class="actions">
                {!isBlocked && (
                  <button type="submit" class={action.danger ? 'danger' : undefined}>
                    {ctx.t(action.label)}
                  </button>
                )}
                <a class="button quiet" href={back}>
                  {ctx.t('Cancel')}
                </a>
              </div>
            </Form>
          </section>
        </div>
      </div>
    )
  },
  async post(ctx) {
    const { resource, action, rows, back } = await requestOf(ctx)
    const run = async ({ confirmed, ...values }: { confirmed: number }) => {
      if (confirmed > MOST_COUNTED || (await countOf(rows)) !== confirmed) throw new Invalid([{ message: CHANGED }])
      const result = await action.run?.(rows, resource.ctx, values)
      if (result instanceof Reply || result instanceof Response) return result
      const list = ctx.searchParams.has('trash') ? resource.url('trash') : resource.backUrl
      return ctx.redirect(removes(action) ? list : back, {
        flash: typeof result === 'string' ? result : ctx.t('Done.'),
      })
    }
    return formOf(action, resource).submit(ctx, { valid: (values) => keepingInput(ctx, () => run(values)) })
  },
})
