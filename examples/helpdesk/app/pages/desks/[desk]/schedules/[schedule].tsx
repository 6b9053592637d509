import { type Context, Form, form, page } from 'purlin'
import { Confirm } from 'purlin/ui'
import { agents, categories, deskFor } from '../../../../current.ts'
import { Schedule } from '../../../../models/schedule.ts'

const ScheduleForm = form(
  Schedule,
  ['title', 'body', 'priority', 'categoryId', 'assigneeId', 'firstDay', 'time', 'timeZone', 'repeat'],
  {
    sections: [{ title: 'When', fields: ['firstDay', 'time', 'timeZone', 'repeat'] }],
    controls: { categoryId: categories, assigneeId: agents },
  },
)

/** The address ends in a schedule's id, or in `new`. */
async function asked(ctx: Context) {
  const { id: deskId } = await deskFor(ctx, 'ticket.manage')
  const schedules = ctx.db(Schedule).where({ deskId })
  const schedule = ctx.params.schedule === 'new' ? undefined : await schedules.get(Number(ctx.params.schedule))
  return { deskId, schedules, schedule, list: `/desks/${deskId}/schedules` }
}

export default page({
  require: 'user',
  async get(ctx) {
    const { schedule } = await asked(ctx)
    return (
      <section class="card medium">
        <div class="heading">
          <h2>{schedule?.title ?? ctx.t('Schedule a ticket')}</h2>
          {schedule && <Confirm title={schedule.title} button={ctx.t('Delete')} icon="trash" method="delete" danger />}
        </div>
        <Form of={schedule ? ScheduleForm.edit(schedule) : ScheduleForm.blank({ timeZone: ctx.timeZone })} />
      </section>
    )
  },
  async post(ctx) {
    const { deskId, schedules, schedule, list } = await asked(ctx)
    return ScheduleForm.submit(ctx, {
      async valid(values) {
        await (schedule
          ? schedules.update(schedule.id, values)
          : schedules.create({ ...values, deskId, authorId: ctx.user.id }))
        return ctx.redirect(list, { flash: ctx.t('Saved') })
      },
    })
  },
  async delete(ctx) {
    const { schedules, schedule, list } = await asked(ctx)
    if (schedule) await schedules.delete(schedule.id)
    return ctx.redirect(list)
  },
})
