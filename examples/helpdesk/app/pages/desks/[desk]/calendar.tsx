import { page } from 'purlin'
import { Calendar, type CalendarEvent, monthOf } from 'purlin/ui'
import { STATUS_TONES } from '../../../components/tickets.tsx'
import { currentDesk } from '../../../current.ts'
import { Schedule } from '../../../models/schedule.ts'
import { Ticket } from '../../../models/ticket.ts'
import { nextDay } from '../../../work/schedules.ts'

/** Tickets on the day that they are needed by, and for agents those that are still to be opened. */
export default page({
  require: 'user',
  async get(ctx) {
    const { id: deskId } = await currentDesk.get(ctx)
    const { days } = monthOf(ctx)
    const due = await ctx
      .db(Ticket)
      .where({ deskId, due: { between: days } })
      .orderBy('urgency')
      .all()
    const events: CalendarEvent[] = due.map(({ id, title, due, status }) => ({
      date: due ?? '',
      label: `#${id} ${title}`,
      href: `/tickets/${id}`,
      tone: STATUS_TONES[status],
    }))
    for (const schedule of await ctx.db(Schedule).where({ deskId }).all()) {
      const href = `/desks/${deskId}/schedules/${schedule.id}`
      for (
        let date = nextDay(schedule, days[0]);
        date && date <= days[1];
        date = nextDay({ ...schedule, lastDay: date })
      )
        events.push({ date, label: schedule.title, href })
    }
    return (
      <div class="card">
        <Calendar events={events} />
      </div>
    )
  },
})
