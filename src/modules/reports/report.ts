import type { Awaitable } from '../../core/awaitable.ts'
import { sentenceCase } from '../../core/names.ts'
import { checkName, positiveOption, refuseUnknownOptions } from '../../core/options.ts'
import { EXPORT_FORMATS, type ExportFormat } from '../../exports/document.ts'
import type { Fields } from '../../fields/record.ts'
import type { ControlOptions } from '../../forms/control-options.ts'
import type { LooseValues } from '../../forms/value-types.ts'
import type { Requirement } from '../../http/routing/page.ts'
import type { Actor } from '../../model/actor.ts'
import type { WorkContext } from '../../work/context.ts'
import { invalidReport } from './errors.ts'
import type { ReportPart } from './parts.ts'

/** When a report is mailed, and to whom. */
export interface ReportMailOptions<F extends Fields = Fields> {
  /** A cron rule, such as `0 7 * * mon`. */
  readonly schedule: string
  /** The zone of the schedule. Default: the app's. */
  readonly timeZone?: string
  /** The users who get it. `ctx.db` acts as a guest here, so find them with `sudo()`. */
  to(ctx: WorkContext): Awaitable<readonly { readonly id: number }[]>
  /** What is attached. Default: `pdf`. */
  readonly formats?: readonly ExportFormat[]
  /** The filters for one recipient, whose `ctx` this is. What it leaves out has its default. */
  filters?(ctx: WorkContext): Awaitable<Partial<LooseValues<F>>>
}

/** What `report()` takes. */
export interface ReportOptions<F extends Fields = Fields> {
  /** Default: from its name. */
  readonly title?: string
  /** A sentence beneath the title. */
  readonly help?: string
  /** Who may open it. Default: `user`. A report with hand-written SQL must name a permission. */
  readonly require?: Requirement
  /** Opens it to guests too. */
  readonly public?: boolean
  /** The fields of its form, each with `optional()` or a default. */
  readonly filters?: F
  /** Labels, controls and options of the filters, as for `form()`. */
  readonly controls?: NoInfer<{ readonly [Name in keyof F]?: ControlOptions<LooseValues<F>[Name]> }>
  /** The filters that are not remembered for a user's next visit. */
  readonly forget?: readonly NoInfer<keyof F & string>[]
  /** Seconds after which the page loads its results again. */
  readonly refresh?: number
  readonly mail?: NoInfer<ReportMailOptions<F>>
  /** Its figures, charts and tables. `ctx.db` acts as the viewer. What is false or null is left out. */
  parts(
    filters: NoInfer<LooseValues<F>>,
    ctx: WorkContext,
  ): Awaitable<readonly (ReportPart | false | null | undefined)[]>
}

/** A report. Made by `report()`, for `reports()`. */
export interface Report extends ReportOptions {
  readonly name: string
  readonly title: string
  readonly filters: Fields
}

const OPTIONS = ['title', 'help', 'require', 'public', 'filters', 'controls', 'forget', 'refresh', 'mail', 'parts']
/** A URL cannot hold them, or should not. */
const UNFIT_KINDS = ['file', 'bytes', 'json', 'translated']

function checkFilters(subject: string, filters: Fields): void {
  for (const [name, { kind, settings }] of Object.entries(filters)) {
    if (!kind || UNFIT_KINDS.includes(kind.name) || settings.secret)
      throw invalidReport(`${subject} cannot keep its filter "${name}" in a URL.`, 'Use a field of another kind.')
    if (!settings.optional && settings.default === undefined && kind.name !== 'choices' && kind.name !== 'list')
      throw invalidReport(
        `${subject} has no value for its filter "${name}" when it opens.`,
        'Give it optional() or default().',
      )
  }
}

/**
 * Declares a report: a page with filters, figures, charts and tables, and its exports.
 *
 * @example report('sales', { filters: { year: field.integer().default(2027) }, parts: ({ year }, ctx) => [table(ctx.db(Sale).where({ year }))] })
 */
export function report<F extends Fields = Record<never, never>>(name: string, options: ReportOptions<F>): Report {
  const subject = `The report "${checkName('a report', name)}"`
  refuseUnknownOptions(subject, options, OPTIONS)
  const { title = sentenceCase(name), filters = {}, forget = [], refresh, mail } = options
  if (typeof options.parts !== 'function')
    throw invalidReport(`${subject} shows nothing.`, 'Give it parts(filters, ctx).')
  if (options.public && options.require) throw invalidReport(`${subject} cannot be public and have "require".`)
  checkFilters(subject, filters)
  refuseUnknownOptions(
    `"forget" of ${subject}`,
    Object.fromEntries(forget.map((one) => [one, true])),
    Object.keys(filters),
  )
  if (refresh !== undefined) positiveOption('refresh', refresh)
  if (mail) {
    refuseUnknownOptions(`The mail of "${name}"`, mail, ['schedule', 'timeZone', 'to', 'formats', 'filters'])
    refuseUnknownOptions(
      `"formats" of "${name}"`,
      Object.fromEntries((mail.formats ?? []).map((one) => [one, true])),
      EXPORT_FORMATS,
    )
    if (!mail.schedule || typeof mail.to !== 'function')
      throw invalidReport(`The mail of "${name}" needs a schedule and to(ctx).`)
  }
  return {
    ...options,
    name,
    title,
    filters,
    require: options.public ? undefined : (options.require ?? 'user'),
  } as Report
}

export function mayOpen({ require }: Report, user: Actor | null): boolean {
  return require === undefined || (user !== null && (require === 'user' || user.can(require)))
}
