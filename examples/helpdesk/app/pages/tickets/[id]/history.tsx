import { page } from 'purlin'
import { Timeline } from 'purlin/ui'
import { currentTicket } from '../../../current.ts'
import { Ticket } from '../../../models/ticket.ts'

const BOOKKEEPING = ['activeAt', 'waitingSince', 'firstReply', 'closedAt', 'urgency'] as const

export default page({
  require: 'user',
  get: async (ctx) => <Timeline of={Ticket} id={(await currentTicket.get(ctx)).id} except={BOOKKEEPING} />,
})
