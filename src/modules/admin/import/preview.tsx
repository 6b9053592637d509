import { isDeepStrictEqual } from 'node:util'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { previewImport } from '../../../importer/import.ts'
import type { ImportReport } from '../../../importer/report.ts'
import type { Child } from '../../../view/node.ts'
import { choicesIn, optionsFrom } from './choices.ts'
import { ColumnControls, MatchControls, ReadingControls } from './controls.tsx'
import { Counts, Notes, Problems, Sample } from './findings.tsx'
import { askForFileAgain, ImportHeading, uploadUrl } from './frame.tsx'
import { Run } from './run.ts'
import { contentOf, isSwept, sourceOf } from './source.ts'

const TRIED_ROWS = 1000

/** Its controls depend on the file, so it declares none. It makes sure that a double click imports once. */
const ChoicesForm = form(
  {},
  { name: 'import', buttons: { preview: { label: 'Update the preview', checks: false }, run: 'Import' } },
)

function Verdict({ report: { problems, total } }: { report: ImportReport }, { t, format }: Context): Child {
  if (problems.length > 0)
    return (
      <p class="notice error">{t('This file cannot be imported yet. Change the settings, or correct the file.')}</p>
    )
  if (total === 0) return <p class="notice warning">{t('This file has no rows beneath its header.')}</p>
  const counts = { tried: format.number(TRIED_ROWS), total: format.number(total) }
  return (
    <p class="notice success">
      {total > TRIED_ROWS
        ? t('The first {tried} of {total} rows have no problem. If a later one has, nothing is imported.', counts)
        : t('No problem was found. Nothing has been stored yet.')}
    </p>
  )
}

export const importPreviewPage = page({
  name: 'importPreview',
  async get(ctx) {
    const source = await sourceOf(ctx)
    const { resource, file } = source
    const { t, format } = ctx
    const options = optionsFrom(resource, choicesIn(ctx.searchParams))
    if (await isSwept(source)) return askForFileAgain(resource)
    const report = await previewImport(ctx, resource.info.model, contentOf(source), { ...options, first: TRIED_ROWS })
    const isReady = report.problems.length === 0 && report.total > 0
    return (
      <div class="import">
        <ImportHeading resource={resource} step={1} fileName={file.name} />
        <Form of={ChoicesForm.blank()} submit={false}>
          <Verdict report={report} />
          <Notes report={report} />
          {isReady && <Counts report={report} />}
          <Problems report={report} />
          <ColumnControls resource={resource} report={report} />
          <section class="card stack">
            <h2>{t('Settings')}</h2>
            <MatchControls resource={resource} report={report} />
            <ReadingControls resource={resource} report={report} />
          </section>
          <Sample report={report} />
          <div class="card actions">
            {isReady && (
              <button type="submit" name="_button" value="run">
                {t.plural('Import {count} row', 'Import {count} rows', report.total, {
                  count: format.number(report.total),
                })}
              </button>
            )}
            <button type="submit" name="_button" value="preview" class={isReady ? 'quiet' : undefined}>
              {t('Update the preview')}
            </button>
            <a class="button quiet" href={uploadUrl(resource)}>
              {t('Upload another file')}
            </a>
          </div>
        </Form>
      </div>
    )
  },
  async post(ctx) {
    const source = await sourceOf(ctx)
    const { resource, token } = source
    const choices = choicesIn(await ctx.body.peek())
    const preview = resource.url('importPreview', { file: token, ...choices })
    return ChoicesForm.submit(ctx, {
      unchecked: () => ctx.redirect(preview),
      async valid() {
        if (!isDeepStrictEqual(choices, choicesIn(ctx.searchParams))) {
          const text = ctx.t('You have changed the settings. Check this new preview before you import.')
          return ctx.redirect(preview, { flash: { kind: 'warning', text } })
        }
        if (await isSwept(source)) return askForFileAgain(resource)
        const run = new Run(source)
        await ctx.db.afterCommit(() => run.start(optionsFrom(resource, choices)))
        return ctx.redirect(resource.url('importResult', { file: token, run: run.id, ...choices }))
      },
    })
  },
})
