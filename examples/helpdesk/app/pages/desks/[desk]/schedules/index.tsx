import { page } from 'purlin'
import { DataTable, Icon } from 'purlin/ui'
import { Person } from '../../../../components/person.tsx'
import { deskFor } from '../../../../current.ts'
import { Schedule } from '../../../../models/schedule.ts'
import { nextDay } from '../../../../work/schedules.ts'

export default page({
  require: 'user',
  async get(ctx) {
    const { id: deskId } = await deskFor(ctx, 'ticket.manage')
    const schedules = await ctx.db(Schedule).where({ deskId }).with('assignee').orderBy('title').all()
    return (
      <div class="card flush">
        <div class="toolbar">
          <a class="button quiet" href={`${ctx.path}/new`}>
            <Icon name="clock" />
            {ctx.t('Schedule a ticket')}
          </a>
        </div>
        <DataTable
          label={ctx.t('Schedules')}
          rows={schedules.map((schedule) => ({ ...schedule, next: nextDay(schedule) }))}
          columns={[
            {
              label: ctx.t('Title'),
              cell: ({ id, title }) => (
                <a class="main" href={`${ctx.path}/${id}`}>
                  {title}
                </a>
              ),
            },
            { label: ctx.t('Repeat'), cell: ({ repeat }) => ctx.format.choice(Schedule.fields.repeat, repeat) },
            {
              label: ctx.t('Next ticket'),
              cell: ({ next, time }) => (next ? `${ctx.format.date(next)}, ${ctx.format.time(time)}` : '–'),
            },
            { label: ctx.t('Assignee'), cell: ({ assignee }) => <Person of={assignee} /> },
          ]}
        />
      </div>
    )
  },
})
