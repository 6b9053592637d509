import type { Child, Context, Row } from 'purlin'
import { Empty, Icon } from 'purlin/ui'
import { Ticket } from '../models/ticket.ts'
import { When } from './post.tsx'

type TicketRow = Row<typeof Ticket>

export const STATUS_TONES = { open: 'info', pending: 'warning', closed: 'success' } as const

export function Status({ of: { status } }: { of: TicketRow }, ctx: Context): Child {
  return <span class={['badge', STATUS_TONES[status]]}>{ctx.format.choice(Ticket.fields.status, status)}</span>
}

export function Priority({ of: { priority } }: { of: TicketRow }, ctx: Context): Child {
  return <span class={['priority', priority]}>{ctx.format.choice(Ticket.fields.priority, priority)}</span>
}

export function TicketLink({ to: { id, title, pinned, shared } }: { to: TicketRow }, ctx: Context): Child {
  return (
    <a class="main ticket" href={`/tickets/${id}`}>
      {pinned && <Icon name="pin" label={ctx.t('Pinned to the top')} />}
      {shared && <Icon name="users" label={ctx.t('Everyone at this desk may read it')} />}
      <span class="muted">#{id}</span> <bdi>{title}</bdi>
    </a>
  )
}

interface ListProps {
  readonly title: string
  readonly tickets: readonly (TicketRow & { readonly desk: { readonly name: string } | null })[]
  readonly children?: Child
}

/** A card of tickets from any desk. */
export function TicketList({ title, tickets, children }: ListProps): Child {
  return (
    <section class="card flush">
      <h2>{title}</h2>
      {tickets.length === 0 && <Empty />}
      <ul class="entries">
        {tickets.map((ticket) => (
          <li>
            <div>
              <TicketLink to={ticket} />
              <p class="muted">
                {ticket.desk?.name} · <When at={ticket.activeAt} />
              </p>
            </div>
            <Status of={ticket} />
          </li>
        ))}
      </ul>
      {children}
    </section>
  )
}
