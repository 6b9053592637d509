import type { Row } from 'purlin'
import type { Category, Tag } from '../app/models/desk.ts'
import { Bookmark } from '../app/models/marks.ts'
import { Reply } from '../app/models/reply.ts'
import { Ticket } from '../app/models/ticket.ts'
import { CUSTOMERS, type Handle, NOTES, PLACES } from './content.ts'
import type { DESKS } from './desks.ts'
import type { Stage } from './stage.ts'

interface Seeded {
  readonly id: number
  readonly categories: readonly Row<typeof Category>[]
  readonly tags: readonly Row<typeof Tag>[]
}

/** Plays one ticket from its opening, `age` hours ago, as far as the time since then allows. */
export async function playTicket(stage: Stage, desk: Seeded, plan: (typeof DESKS)[number], age: number): Promise<void> {
  const [category, trouble, body, answer] = stage.pick(plan.troubles)
  const [customer, agent] = [stage.pick(CUSTOMERS), stage.pick([plan.agents[0], ...plan.agents] as Handle[])]
  let ago = age
  const later = (most: number): boolean => {
    ago -= 0.2 + stage.random() ** 2 * most
    return ago > 0 && Boolean(stage.hoursAgo(ago))
  }

  stage.hoursAgo(ago)
  const { id } = await stage
    .as(customer)(Ticket)
    .create({
      title: `${trouble} in ${stage.pick(PLACES)}`,
      body,
      deskId: desk.id,
      authorId: stage.users[customer].id,
      categoryId: desk.categories.find(({ name }) => name === category)?.id,
      priority: stage.pick(['low', 'normal', 'normal', 'normal', 'high', 'high', 'urgent'] as const),
      due: stage.random() < 0.6 ? stage.dayIn(Math.round(4 + stage.random() * 14 - age / 24)) : null,
    })
  const tickets = stage.as(agent)(Ticket)
  const reply = (by: Handle, text: string, internal = false) =>
    stage.as(by)(Reply).create({ ticketId: id, authorId: stage.users[by].id, body: text, internal })

  if (age < 14 || !later(3)) return
  await tickets.get(id)
  await tickets.update(id, {
    assigneeId: stage.users[agent].id,
    tags: stage.random() < 0.5 ? [stage.pick(desk.tags).id] : [],
  })
  if (stage.random() < 0.4) await reply(agent, stage.pick(NOTES), true)
  if (!later(7)) return
  await reply(agent, answer)
  if (age < 400 && stage.random() < 0.25)
    for (const by of [agent, customer])
      await stage.as(by)(Bookmark).create({ ticketId: id, userId: stage.users[by].id })
  if (stage.random() < 0.5) await tickets.update(id, { status: 'pending' })
  if (stage.random() ** 2 * 600 > age || !later(Math.min(age, 160))) return
  await reply(customer, 'That settles it. Thank you!')
  await tickets.update(id, { status: 'closed' })
}
