import { randomInt } from 'node:crypto'
import type { Problem } from '../core/errors.ts'
import { type Message, message } from '../core/message.ts'
import { randomToken } from '../core/random.ts'
import type { Context } from '../http/context.ts'
import { plainCharacters } from '../i18n/read-number.ts'
import { REMEMBERED_MS, useUp } from './once.ts'
import type { FormShape } from './shape.ts'

export const [TICKET, TRAP, ANSWER] = ['_ticket', '_homepage', '_answer']

const DIGITS = 5
// biome-ignore format: a list of words
const WORDS = [
  message('zero'), message('one'), message('two'), message('three'), message('four'),
  message('five'), message('six'), message('seven'), message('eight'), message('nine'),
]

const TASKS: readonly { question: Message; solve(digits: readonly number[]): readonly number[] }[] = [
  { question: message('Type these as digits, the last one first: {words}'), solve: (digits) => digits.toReversed() },
  { question: message('Type these as digits, leaving out the first: {words}'), solve: (digits) => digits.slice(1) },
  { question: message('Type these as digits, leaving out the last: {words}'), solve: (digits) => digits.slice(0, -1) },
]

/** What a protected form carries, encrypted. It is good for one submission. */
interface Ticket {
  readonly id: string
  readonly madeAt: number
  /** When the visitor first saw the form, so that putting a mistake right may be quick. */
  readonly shownAt: number
  readonly digits: readonly number[]
  readonly task: number
}

function seal(ctx: Context, shape: FormShape, shownAt: number): string {
  const digits = Array.from({ length: DIGITS }, () => randomInt(10))
  const ticket: Ticket = {
    id: randomToken(16),
    madeAt: ctx.app.clock.now().getTime(),
    shownAt,
    digits,
    task: randomInt(TASKS.length),
  }
  return ctx.app.keyring.encrypt(`form ticket ${shape.name}`, JSON.stringify(ticket))
}

/** Nothing for one so old that its use may have been forgotten. */
function open(ctx: Context, shape: FormShape, sealed: string | null | undefined): Ticket | undefined {
  const ticket: Ticket | null = JSON.parse(ctx.app.keyring.decrypt(`form ticket ${shape.name}`, sealed ?? '') ?? 'null')
  return ticket && ctx.app.clock.now().getTime() - ticket.madeAt < REMEMBERED_MS ? ticket : undefined
}

/** The ticket that a form goes out with, and its question. It keeps the one that it came back with. */
export function ticketFor(ctx: Context, shape: FormShape, kept: string | null): { sealed: string; question: string } {
  const sealed = kept && open(ctx, shape, kept) ? kept : seal(ctx, shape, ctx.app.clock.now().getTime())
  const { digits, task } = open(ctx, shape, sealed) as Ticket
  const words = digits.map((digit) => ctx.t(WORDS[digit] as Message)).join(', ')
  return { sealed, question: ctx.t(TASKS[task]?.question as Message, { words }) }
}

/** The signs of a program that cost nothing to look for. */
export function suspicion(ctx: Context, shape: FormShape, own: URLSearchParams): Problem | undefined {
  if (!shape.bots) return undefined
  const ticket = open(ctx, shape, own.get(TICKET))
  if (!ticket) own.delete(ANSWER)
  const isHasty = ticket && ctx.app.clock.now().getTime() - ticket.shownAt < shape.bots.seconds * 1000
  if (ticket && !isHasty && !own.get(TRAP)) return undefined
  return { message: message('To keep out spam, please wait a moment and send this again.') }
}

/** Uses up the ticket, and puts a new one into `own`. A wrong answer uses it up too, so answers cannot be tried in turn. */
export async function spendTicket(
  ctx: Context,
  shape: FormShape,
  own: URLSearchParams,
  mark: string | undefined,
): Promise<Problem | undefined> {
  const ticket = shape.bots && open(ctx, shape, own.get(TICKET))
  if (!ticket) return undefined
  const answer = plainCharacters(own.get(ANSWER) ?? '').replace(/\D/g, '')
  own.set(TICKET, seal(ctx, shape, ticket.shownAt))
  own.delete(ANSWER)
  if (!(await useUp(ctx, ticket.id, mark)))
    return { message: message('To keep out spam, please wait a moment and send this again.') }
  if (!shape.bots?.captcha || answer === TASKS[ticket.task]?.solve(ticket.digits).join('')) return undefined
  return { field: ANSWER, message: message('That was not the answer. Try this new question.') }
}
