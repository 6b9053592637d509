import type { Child, Context } from 'purlin'
import type { STATUSES } from '../models/ticket.ts'

type Status = (typeof STATUSES)[number]

const TONES = { open: 'info', pending: 'warning', closed: 'success' }

export function statusName(status: Status, ctx: Context): string {
  return { open: ctx.t('Open'), pending: ctx.t('Pending'), closed: ctx.t('Closed') }[status]
}

export function StatusBadge({ status }: { status: Status }, ctx: Context): Child {
  return <span class={['badge', TONES[status]]}>{statusName(status, ctx)}</span>
}
