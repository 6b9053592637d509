import { NotFound } from '../../../core/errors.ts'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import type { ImportReport } from '../../../importer/report.ts'
import { Part } from '../../../ui/part.tsx'
import { Head } from '../../../view/built-ins.ts'
import type { Child } from '../../../view/node.ts'
import { choicesIn } from './choices.ts'
import { Counts, Notes, Problems } from './findings.tsx'
import { ImportHeading, uploadUrl } from './frame.tsx'
import { Run, type RunState } from './run.ts'
import { isSwept, type Source, sourceOf } from './source.ts'

/** The page that follows it has no such part, so it is shown whole, and the refreshing ends. */
function Progress({ state }: { state: RunState }, { t, format, href }: Context): Child {
  const { done, total } = state.is === 'running' ? state : {}
  return (
    <Part id="progress" class="card stack" refresh={1}>
      <Head>
        <noscript>
          <meta http-equiv="refresh" content="2" />
        </noscript>
      </Head>
      <label for="rows-done">
        {total
          ? t('{done} of {total} rows', { done: format.number(done), total: format.number(total) })
          : t('Reading the file…')}
      </label>
      <progress id="rows-done" value={total ? done : undefined} max={total || undefined} />
      <p class="muted">
        {state.is === 'running'
          ? t('The rows are stored together at the end. The import goes on if you leave this page.')
          : t(
              'This server has no news of the import. Another may be running it. If it was interrupted, nothing was stored.',
            )}{' '}
        <a id="refresh" href={href}>
          {t('Refresh')}
        </a>
      </p>
    </Part>
  )
}

function Ending({ source, report }: { source: Source; report: ImportReport | undefined }, ctx: Context): Child {
  const { resource, token } = source
  const { t } = ctx
  const settings = resource.url('importPreview', { file: token, ...choicesIn(ctx.searchParams) })
  if (report?.problems.length === 0) {
    return (
      <div class="stack">
        <p class="notice success" role="status">
          {t('The file has been imported.')}
        </p>
        <Notes report={report} />
        <Counts report={report} />
        <div class="actions">
          <a class="button" href={resource.url('list')}>
            {t('Show the list')}
          </a>
          <a class="button quiet" href={resource.url('import')}>
            {t('Upload another file')}
          </a>
        </div>
      </div>
    )
  }
  return (
    <div class="stack">
      <p class="notice error" role="alert">
        {report
          ? t('Nothing was imported. Change the settings, or correct the file.')
          : t('The import has stopped at an error, which is in the log of the server.')}
      </p>
      {report && <Problems report={report} />}
      <div class="actions">
        <a class="button" href={uploadUrl(resource)}>
          {t('Upload another file')}
        </a>
        <a class="button quiet" href={settings}>
          {t('Back to the preview')}
        </a>
      </div>
    </div>
  )
}

export const importResultPage = page({
  name: 'importResult',
  async get(ctx) {
    const source = await sourceOf(ctx)
    const id = ctx.searchParams.get('run') ?? ''
    if (!/^[\da-f]{16}$/.test(id)) throw new NotFound()
    const state = await new Run(source, id).state()
    if (state.is === 'unknown' && (await isSwept(source))) throw new NotFound()
    return (
      <div class="import medium">
        <ImportHeading resource={source.resource} step={2} fileName={source.file.name} />
        {state.is === 'ended' || state.is === 'broken' ? (
          <Ending source={source} report={state.is === 'ended' ? state.report : undefined} />
        ) : (
          <Progress state={state} />
        )}
      </div>
    )
  },
})
