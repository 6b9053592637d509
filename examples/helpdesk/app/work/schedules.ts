import { job, type Row } from 'purlin'
import { Category } from '../models/desk.ts'
import { Schedule } from '../models/schedule.ts'
import { Ticket } from '../models/ticket.ts'
import { membersOf } from '../roles.ts'

type Timing = Pick<Row<typeof Schedule>, 'firstDay' | 'lastDay' | 'repeat'>

const dayAfter = (day: string): string => new Date(Date.parse(day) + 86_400_000).toISOString().slice(0, 10)

function fallsOn({ firstDay, repeat }: Timing, day: string): boolean {
  const [first, date] = [new Date(firstDay), new Date(day)]
  if (repeat === 'weekdays') return date.getUTCDay() % 6 !== 0
  if (repeat === 'weekly') return date.getUTCDay() === first.getUTCDay()
  // The 31st stands for the last day of a shorter month.
  const isShortMonthsEnd = dayAfter(day).endsWith('-01') && date.getUTCDate() < first.getUTCDate()
  return repeat !== 'monthly' || date.getUTCDate() === first.getUTCDate() || isShortMonthsEnd
}

/** The day of its next ticket, if there is to be one. Days before `earliest` are passed over. */
export function nextDay(timing: Timing, earliest = ''): string | undefined {
  const { firstDay, lastDay, repeat } = timing
  const hasBegun = lastDay !== null && lastDay >= firstDay
  if (hasBegun && repeat === 'never') return undefined
  let day = hasBegun ? dayAfter(lastDay) : firstDay
  if (day < earliest && repeat !== 'never') day = earliest
  while (!fallsOn(timing, day)) day = dayAfter(day)
  return day
}

/** The latest of its days that has come. Those missed while the app was down make one ticket together. */
function dueDay(schedule: Row<typeof Schedule>, now: Date): string | undefined {
  // Swedes write it like 2027-01-31 09:30:00, which sorts.
  const clock = now.toLocaleString('sv-SE', { timeZone: schedule.timeZone })
  let due: string | undefined
  for (
    let day = nextDay(schedule);
    day && `${day} ${schedule.time}` <= clock;
    day = nextDay({ ...schedule, lastDay: day })
  )
    due = day
  return due
}

export const OpenScheduled = job('ticket.openScheduled', {
  schedule: '* * * * *',
  async run(_payload, ctx) {
    const db = ctx.db.sudo()
    const running = db(Schedule).where({ desk: { enabled: true } })
    for (const schedule of await running.all()) {
      const day = dueDay(schedule, ctx.app.clock.now())
      if (!day) continue
      const { id, lastDay, title, body, priority, deskId, authorId } = schedule
      // What no longer belongs to the desk is left out, or one schedule would hold up all those after it.
      const category = await db(Category)
        .where({ deskId })
        .find(schedule.categoryId ?? 0)
      const assignee = await (await membersOf(ctx, deskId)).find(schedule.assigneeId ?? 0)
      const ticket = { title, body, priority, deskId, authorId, categoryId: category?.id, assigneeId: assignee?.id }
      await db.transaction(async () => {
        const isFirst = (await db(Schedule).where({ id, lastDay }).updateMany({ lastDay: day })) === 1
        if (isFirst) await db(Ticket).create(ticket)
      })
    }
  },
})
