import type { Child, Context, Row } from 'purlin'
import { DataTable, Pager, Part, paginate } from 'purlin/ui'
import { Check, CheckEvent } from '../models/monitor.ts'

export function State({ of }: { of: Row<typeof Check>['state'] }, ctx: Context): Child {
  const tone = { unknown: undefined, up: 'success', down: 'error' }[of]
  return <span class={['badge', tone]}>{ctx.format.choice(Check.fields.state, of)}</span>
}

export async function CheckEvents({ checkId }: { checkId: number | null }, ctx: Context): Promise<Child> {
  const events = await paginate(
    ctx,
    ctx
      .db(CheckEvent)
      .where(checkId ? { checkId } : {})
      .with('check')
      .orderBy('-at'),
    { size: 15 },
  )
  return (
    <Part id="events" class="card flush">
      <h2>{ctx.t('Events')}</h2>
      <DataTable
        label={ctx.t('Events')}
        rows={events.items}
        columns={[
          { label: ctx.t('Time'), cell: ({ at }) => ctx.format.dateTime(at) },
          { label: ctx.t('Check'), cell: ({ check }) => check?.name },
          { label: ctx.t('State'), cell: ({ state }) => <State of={state} /> },
          { label: ctx.t('Detail'), cell: ({ detail }) => detail && ctx.t(detail) },
          {
            label: ctx.t('Ticket'),
            cell: ({ ticketId }) => ticketId && <a href={`/tickets/${ticketId}`}>#{ticketId}</a>,
          },
        ]}
      />
      <Pager {...events} />
    </Part>
  )
}
