import type { App } from 'purlin'
import { Reply } from '../app/models/reply.ts'
import { Ticket } from '../app/models/ticket.ts'
import { AGENT, CUSTOMER, OTHER_CUSTOMER, PASSWORD, PLACES, TROUBLES } from './content.ts'

const HOUR = 3_600_000

export async function seed(app: App): Promise<void> {
  const customer = await app.createUser({ ...CUSTOMER, password: PASSWORD })
  const other = await app.createUser({ ...OTHER_CUSTOMER, password: PASSWORD })
  const agent = await app.createUser({ ...AGENT, password: PASSWORD })

  const cases = PLACES.flatMap((place) => TROUBLES.map((trouble) => ({ place, trouble })))
  for (const [index, { place, trouble }] of cases.entries()) {
    const [title, body, answer] = trouble
    const age = cases.length - index
    const createdAt = new Date(app.clock.now().getTime() - age * 17 * HOUR)
    const status = age > 14 || age % 5 === 0 ? 'closed' : age % 2 === 0 ? 'pending' : 'open'
    const authorId = index % 4 === 1 ? other.id : customer.id
    const ticket = await app.db(Ticket).create({ title: `${title} (${place})`, body, status, authorId, createdAt })
    if (status === 'open') continue

    const reply = (by: number, text: string, hours: number) =>
      app.db(Reply).create({
        ticketId: ticket.id,
        authorId: by,
        body: text,
        createdAt: new Date(createdAt.getTime() + hours * HOUR),
      })
    await reply(agent.id, answer, 2)
    if (status === 'closed') await reply(authorId, 'That settles it. Thank you!', 9)
  }
}
