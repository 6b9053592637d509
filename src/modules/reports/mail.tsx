import { Forbidden, PurlinError } from '../../core/errors.ts'
import { exportFile } from '../../exports/export.ts'
import { checkRecord } from '../../fields/record.ts'
import { type AnyJob, type JobContext, job } from '../../jobs/job.ts'
import type { JobHost } from '../../jobs/job-host.ts'
import { MOST_ATTACHED_BYTES } from '../../mail/attachments.ts'
import { type Attachment, mail } from '../../mail/mail.ts'
import { hostOf } from '../../work/host.ts'
import { documentOf, type Wanted } from './document.ts'
import { filterNotes, pathTo, queryOf } from './filters.ts'
import { mayOpen, type Report, type ReportMailOptions } from './report.ts'
import { type Result, resultsOf } from './results.ts'
import { textOf } from './rows/facts.ts'

interface LetterProps {
  readonly title: string
  /** The filters. */
  readonly notes: readonly string[]
  readonly figures: readonly { readonly label: string; readonly text: string }[]
  /** Why a file is missing. */
  readonly problems: readonly string[]
  readonly href: string
}

/** The mail that carries a scheduled report. It can be given to `replace()`. */
export const ReportMail = mail(({ title, notes, figures, problems, href }: LetterProps, ctx) => ({
  subject: `${title}, ${ctx.format.date(ctx.app.clock.now())}`,
  html: (
    <>
      <h1>{title}</h1>
      {notes.map((note) => (
        <p>{note}</p>
      ))}
      {figures.length > 0 && (
        <table>
          {figures.map(({ label, text }) => (
            <tr>
              <th style={{ textAlign: 'start' }}>{label}</th>
              <td style={{ textAlign: 'end', padding: '2px 12px' }}>{text}</td>
            </tr>
          ))}
        </table>
      )}
      {problems.map((problem) => (
        <p>
          <strong>{problem}</strong>
        </p>
      ))}
      <p>
        <a href={href}>{ctx.t('Open the report')}</a>
      </p>
    </>
  ),
}))

/** What the viewer could be told, as against a fault that someone has to mend. */
function excuseFor(ctx: JobContext, error: unknown): string {
  if (!(error instanceof PurlinError) || error.status >= 500 || error instanceof Forbidden) throw error
  return error.brief ? ctx.t(error.brief) : error.message
}

async function attach(ctx: JobContext, report: Report, results: readonly Result[], wanted: Wanted) {
  const [attachments, problems]: [Attachment[], string[]] = [[], []]
  let room = MOST_ATTACHED_BYTES
  for (const format of report.mail?.formats ?? (['pdf'] as const)) {
    try {
      const { name, type, content } = await exportFile(ctx, documentOf(ctx, report, results, format, wanted), format)
      const chunks: Buffer[] = []
      let size = 0
      for await (const chunk of content) {
        ctx.signal.throwIfAborted()
        chunks.push(Buffer.from(chunk))
        size += Buffer.byteLength(chunk)
        if (size > room) break
      }
      if (size > room) problems.push(ctx.t('{name} is too large for a mail. Download it from the report.', { name }))
      else attachments.push({ name, type, content: Buffer.concat(chunks) })
      if (size <= room) room -= size
    } catch (error) {
      problems.push(`${format.toUpperCase()}: ${excuseFor(ctx, error)}`)
    }
  }
  return { attachments, problems }
}

/** `ctx` is the recipient's, so the mail holds what they could see on the page and no more. */
async function sendTo(ctx: JobContext, report: Report, route: string): Promise<void> {
  const user = await ctx.visitor()
  const skip = (): void =>
    ctx.log.warn({ report: report.name, user: user?.id }, 'A report was not mailed to a user who may not open it.')
  if (!user || !mayOpen(report, user)) return skip()
  const filters = await checkRecord(
    report.filters,
    (await report.mail?.filters?.(ctx)) ?? {},
    `The filters of "${report.name}"`,
  )
  const notes = await filterNotes(ctx, report, filters)
  const letter = { title: ctx.t(report.title), notes, href: pathTo(ctx, route, queryOf(report, filters)) }
  let results: Result[]
  try {
    results = await resultsOf(ctx, report, filters)
  } catch (error) {
    if (error instanceof Forbidden) return skip()
    return void (await ReportMail.send(
      ctx,
      { to: user },
      { ...letter, figures: [], problems: [excuseFor(ctx, error)] },
    ))
  }
  const { attachments, problems } = await attach(ctx, report, results, { filters, notes })
  const figures = results.flatMap((one) =>
    one.is === 'figure' ? { label: one.facts.label(ctx), text: textOf(ctx, one.facts, one.value) } : [],
  )
  await ReportMail.send(ctx, { to: user, attachments }, { ...letter, figures, problems })
}

/** One job that the schedule fires, and one for each recipient, so that one's failure costs the others nothing. */
export function mailJobs(route: string, report: Report, { schedule, timeZone, to }: ReportMailOptions): AnyJob[] {
  const each = job(`${route}.mail`, { run: (_payload, ctx) => sendTo(ctx, report, route) })
  const all = job(`${route}.schedule`, {
    schedule,
    timeZone,
    async run(_payload, ctx) {
      const ids = new Set((await to(ctx)).map(({ id }) => id))
      const host = hostOf<JobHost>(ctx)
      await ctx.db.transaction(async () => {
        for (const id of ids) if (await host.findUser(id)) await each.enqueue(ctx, {}, { as: { id } })
      })
    },
  })
  return [each, all]
}
