import { Forbidden, Invalid } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import type { AnyEntry } from '../../../model/history/entry.ts'
import { DatabaseError } from '../../../sql/database-error.ts'
import { Confirm } from '../../../ui/overlays.tsx'
import { bylines, labelIn, Timeline } from '../../../ui/timeline.tsx'
import type { Child } from '../../../view/node.ts'
import type { AnyTab } from '../options.ts'
import type { Subject } from './load.ts'

export function historyTab({ resource, lookup, may }: Subject): AnyTab {
  const { ctx, info } = resource
  const history = ctx.db.history(info.model, lookup as never)
  const { values = true, views = false } =
    typeof info.model.options.history === 'object' ? info.model.options.history : {}
  return {
    label: message('History').text,
    icon: 'history',
    async get() {
      const seen = views ? await history.views({ limit: 20 }) : []
      const byline = await bylines(ctx, seen)
      const revert = (entry: Pick<AnyEntry, 'id' | 'action' | 'at'>, isLatest: boolean): Child =>
        values &&
        may('update') &&
        !isLatest &&
        (entry.action === 'create' || entry.action === 'update') && (
          <div data-update="false">
            <Confirm
              button={ctx.t('Revert')}
              icon="undo"
              class="quiet small"
              title={ctx.t('Go back to this version?')}
              values={{ entry: entry.id }}
            >
              <p>
                {ctx.t('The fields get the values that they had on {time}. This is recorded as a change of its own.', {
                  time: ctx.format.dateTime(entry.at),
                })}
              </p>
            </Confirm>
          </div>
        )
      return (
        <div class="split">
          <Timeline of={info.model} id={lookup as never} aside={revert} />
          {seen.length > 0 && (
            <section class="card flush">
              <h2>{ctx.t('Seen by')}</h2>
              <ul class="entries">
                {seen.map((view) => (
                  <li>{byline(view)}</li>
                ))}
              </ul>
            </section>
          )}
        </div>
      )
    },
    async post() {
      if (!may('update')) throw new Forbidden()
      try {
        await history.revert(Number((await ctx.body.form()).get('entry')))
        return ctx.redirect(ctx.path, { flash: ctx.t('The earlier version is back.') })
      } catch (error) {
        const isRefused =
          error instanceof Invalid ||
          error instanceof Forbidden ||
          (error instanceof DatabaseError && error.status < 500)
        if (!isRefused) throw error
        const why =
          error instanceof Invalid
            ? error.problems.map(
                ({ field = '', message }) => `${field && `${labelIn(ctx, info, field)}: `}${ctx.t(message)}`,
              )
            : [error.message]
        return ctx.redirect(ctx.href, {
          flash: { kind: 'error', text: [ctx.t('That version cannot be brought back.'), ...why].join(' ') },
        })
      }
    },
  }
}
