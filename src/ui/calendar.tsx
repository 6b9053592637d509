import { startOfDayIn, wallClock } from '../core/time-zone.ts'
import type { Context } from '../http/context.ts'
import { firstWeekday } from '../i18n/tags.ts'
import type { Child } from '../view/node.ts'
import { Icon } from './icon.tsx'
import { hrefWith } from './urls.ts'

const DAY = 86_400_000

/** Something that a `<Calendar>` shows on its day. */
export interface CalendarEvent {
  /** A day, or an instant, which falls on its day in the visitor's time zone. */
  readonly date: string | Date
  readonly label: string
  readonly href?: string | undefined
  readonly tone?: 'success' | 'info' | 'warning' | 'error' | undefined
}

interface MonthOptions {
  /** The URL parameter that names the month, like `2027-01`. Default: `month`. */
  readonly parameter?: string | undefined
}

/** The weeks that a calendar shows. */
export interface CalendarMonth {
  readonly month: string
  /** The first and the last day shown, to filter a date by. */
  readonly days: readonly [string, string]
  /** The same, to filter an instant by. */
  readonly instants: readonly [Date, Date]
}

const dayAt = (time: number): string => new Date(time).toISOString().slice(0, 10)
const dayOf = (ctx: Context, date: string | Date): string =>
  typeof date === 'string' ? date : wallClock(date, ctx.timeZone).slice(0, 10)

function monthStart(month: string, later: number): number {
  const start = new Date(`${month}-01T00:00:00Z`)
  return start.setUTCMonth(start.getUTCMonth() + later)
}

/**
 * The month that the URL asks for, or else the present one.
 *
 * @example tickets.where({ due: { between: monthOf(ctx).days } })
 */
export function monthOf(ctx: Context, { parameter = 'month' }: MonthOptions = {}): CalendarMonth {
  const asked = ctx.searchParams.get(parameter) ?? ''
  const month = /^[1-8]\d{3}-(?:0[1-9]|1[0-2])$/.test(asked) ? asked : dayOf(ctx, ctx.app.clock.now()).slice(0, 7)
  const first = monthStart(month, 0)
  const start = first - ((new Date(first).getUTCDay() - firstWeekday(ctx.format.locale) + 7) % 7) * DAY
  const end = start + Math.ceil((monthStart(month, 1) - start) / (7 * DAY)) * 7 * DAY
  const last = new Date(startOfDayIn(ctx.timeZone, dayAt(end)).getTime() - 1)
  return { month, days: [dayAt(start), dayAt(end - DAY)], instants: [startOfDayIn(ctx.timeZone, dayAt(start)), last] }
}

/** A month with its events. Weeks start as in the visitor's region, and on a phone it is a list of the days that have any. */
export function Calendar(
  { events, parameter = 'month' }: MonthOptions & { readonly events: readonly CalendarEvent[] },
  ctx: Context,
): Child {
  const { month, days } = monthOf(ctx, { parameter })
  const today = dayOf(ctx, ctx.app.clock.now())
  const start = Date.parse(days[0])
  const weeks = Array.from({ length: (Date.parse(days[1]) + DAY - start) / (7 * DAY) }, (_, week) =>
    Array.from({ length: 7 }, (_, day) => dayAt(start + (week * 7 + day) * DAY)),
  )
  const dated = events.map((event) => ({ ...event, day: dayOf(ctx, event.date) }))
  const title = ctx.format.date(`${month}-01`, { month: 'long', year: 'numeric' })
  const away = (months: number): string => hrefWith(ctx, { [parameter]: dayAt(monthStart(month, months)).slice(0, 7) })
  return (
    <div class="calendar">
      <div class="heading">
        <h2>{title}</h2>
        <div class="actions">
          <a class="button quiet" href={hrefWith(ctx, { [parameter]: undefined })}>
            {ctx.t('Today')}
          </a>
          <a class="button quiet" id={`${parameter}-previous`} href={away(-1)} rel="prev">
            <Icon name="previous" label={ctx.t('Previous month')} />
          </a>
          <a class="button quiet" id={`${parameter}-next`} href={away(1)} rel="next">
            <Icon name="next" label={ctx.t('Next month')} />
          </a>
        </div>
      </div>
      <table aria-label={title}>
        <thead>
          <tr>
            {weeks[0]?.map((day) => (
              <th scope="col">{ctx.format.date(day, { weekday: 'short' })}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {weeks.map((week) => (
            <tr>
              {week.map((day) => (
                <td
                  class={day.startsWith(month) ? undefined : 'outside'}
                  aria-current={day === today ? 'date' : undefined}
                >
                  <time datetime={day} data-weekday={ctx.format.date(day, { weekday: 'short' })}>
                    {ctx.format.number(Number(day.slice(8)))}
                  </time>
                  {dated
                    .filter((event) => event.day === day)
                    .map(({ label, href, tone }) => (
                      <a class={['event', tone]} href={href} title={label}>
                        {label}
                      </a>
                    ))}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  )
}
