import { type Context, type Filter, field } from 'purlin'
import { Ticket } from './models/ticket.ts'

const MOST_WORDS = 8

/** Tickets that have each word in their title, their description or a reply, or the one with that number. */
export function containing(text: string | null): Filter<typeof Ticket> {
  const words = (text ?? '').split(/\s+/).filter(Boolean).slice(0, MOST_WORDS)
  const number = /^#?(\d{1,9})$/.exec(words.join(' '))?.[1]
  const hasAll = words.map((contains) => ({
    OR: [{ title: { contains } }, { body: { contains } }, { replies: { some: { body: { contains } } } }],
  }))
  return { OR: [{ AND: hasAll }, ...(number ? [{ id: Number(number) }] : [])] }
}

/** What the address of a list of tickets can ask for. */
export const LIST_QUERY = {
  q: field.text({ max: 200 }).optional(),
  show: field
    .choice({ unsolved: 'Unsolved', mine: 'Mine', unassigned: 'Unassigned', closed: 'Closed', all: 'All' })
    .default('unsolved'),
  category: field.integer().optional(),
  tag: field.integer().optional(),
}

export interface ListQuery {
  readonly q: string | null
  readonly show: 'unsolved' | 'mine' | 'unassigned' | 'closed' | 'all'
  readonly category: number | null
  readonly tag: number | null
}

export function matching(ctx: Context, userId: number, deskId: number, { q, show, category, tag }: ListQuery) {
  const unsolved = { status: { ne: 'closed' } } as const
  const shown = {
    unsolved,
    mine: { ...unsolved, OR: [{ assigneeId: userId }, { authorId: userId }] },
    unassigned: { ...unsolved, assigneeId: null },
    closed: { status: 'closed' },
    all: {},
  } as const
  return ctx
    .db(Ticket)
    .where({ deskId, ...(category && { categoryId: category }), ...(tag && { tags: { some: { id: tag } } }) })
    .where(shown[show])
    .where(containing(q))
}
