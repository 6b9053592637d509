import { appOf } from '../../../app/app-of.ts'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { refuseNarrowToken } from '../../../model/acting.ts'
import { Confirm, Dialog } from '../../../ui/overlays.tsx'
import { Part } from '../../../ui/part.tsx'
import { PageHeading } from '../../../ui/shell.tsx'
import { DataTable } from '../../../ui/table.tsx'
import { shortened } from '../../../ui/value.tsx'
import type { Child } from '../../../view/node.ts'
import type { FailedJob } from '../../../work/app-services.ts'
import { CountTiles } from '../common.tsx'

export const MANAGE_JOBS = 'job.manage'

function Buttons({ job: { id, name, label, error } }: { job: FailedJob }, ctx: Context): Child {
  return (
    <div class="actions">
      <Dialog title={name} button={ctx.t('Details')} class="plain small">
        <p dir="ltr">{label}</p>
        <pre dir="ltr">{error}</pre>
      </Dialog>
      <form method="post">
        <button type="submit" class="plain small" name="retry" value={id}>
          {ctx.t('Retry')}
        </button>
      </form>
      <Confirm
        title={ctx.t('Discard this job?')}
        button={ctx.t('Discard')}
        class="plain small danger"
        values={{ discard: id }}
        danger
      >
        <p>{ctx.t('This cannot be undone.')}</p>
      </Confirm>
    </div>
  )
}

function Schedules(_props: object, ctx: Context): Child {
  const { modules, options } = appOf(ctx)
  const scheduled = [options, ...modules].flatMap((part) => part.jobs ?? []).filter(({ schedule }) => schedule)
  return (
    scheduled.length > 0 && (
      <section class="card flush">
        <h2>{ctx.t('Schedules')}</h2>
        <ul class="entries">
          {scheduled.map(({ name, schedule }) => (
            <li>
              {name} <code dir="ltr">{schedule?.rule}</code>
            </li>
          ))}
        </ul>
      </section>
    )
  )
}

export const jobsPage = page({
  name: 'jobs',
  require: MANAGE_JOBS,
  async get(ctx) {
    refuseNarrowToken(ctx.user, 'read')
    const { waiting, running, failed } = await ctx.app.jobs.counts()
    const figures = [
      [ctx.t('Waiting'), waiting, 'clock'],
      [ctx.t('Running'), running, 'refresh'],
      [ctx.t('Failed'), failed, 'alert'],
    ] as const
    return (
      <>
        <PageHeading title={ctx.t('Jobs')} />
        <Part id="jobs" class="stack" refresh={10}>
          <CountTiles figures={figures} />
          <div class="card flush">
            <h2>{ctx.t('Failed jobs')}</h2>
            <DataTable
              label={ctx.t('Failed jobs')}
              rows={await ctx.app.jobs.failed()}
              empty={ctx.t('No job has failed.')}
              columns={[
                { label: ctx.t('Name'), cell: ({ name }) => name },
                { label: ctx.t('Error'), cell: ({ error }) => shortened(error.split('\n')[0] ?? '', 60) },
                { label: ctx.t('Attempts'), align: 'end', cell: ({ attempts }) => attempts },
                { label: ctx.t('Failed'), cell: ({ failedAt }) => ctx.format.relative(failedAt) },
                { label: ctx.t('Actions'), unlabelled: true, cell: (job) => <Buttons job={job} /> },
              ]}
            />
          </div>
          <Schedules />
        </Part>
      </>
    )
  },
  async post(ctx) {
    refuseNarrowToken(ctx.user, 'write')
    const sent = await ctx.body.form()
    const [retry, discard] = [sent.get('retry'), sent.get('discard')]
    const isDone = retry ? await ctx.app.jobs.retry(retry) : await ctx.app.jobs.discard(discard ?? '')
    const done = retry ? ctx.t('The job has been queued again.') : ctx.t('The job has been discarded.')
    return ctx.redirect(ctx.href, {
      flash: isDone ? done : { kind: 'warning', text: ctx.t('This job is no longer there.') },
    })
  },
})
