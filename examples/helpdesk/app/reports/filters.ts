import { type DateRange, field, type WorkContext } from 'purlin'
import { Desk } from '../models/desk.ts'
import { Ticket } from '../models/ticket.ts'

export const deskId = field.ref(Desk).optional()
export const period = field.dateRange().optional().label('Period').help('Leave it empty for the last twelve weeks.')
export const by = field.choice(['day', 'week', 'month']).default('week').label('Per')

export function lastDays({ app, timeZone }: WorkContext, days = 84): DateRange {
  const to = app.clock.now().toLocaleDateString('sv-SE', { timeZone })
  return { from: new Date(Date.parse(to) - (days - 1) * 86_400_000).toISOString().slice(0, 10), to }
}

export function ticketsOf({ db }: WorkContext, desk: number | null) {
  return db(Ticket).where(desk ? { deskId: desk } : {})
}
