import { field } from '../../../fields/field.ts'
import { sizeText } from '../../../fields/kinds/file.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import { page } from '../../../http/routing/page.ts'
import { choicesIn } from './choices.ts'
import { ImportHeading } from './frame.tsx'
import { importingResource, limitsOf, tokenFor } from './source.ts'

function formFor(max: number) {
  return form(
    { file: field.file({ max }).label('File') },
    { name: 'upload', repeatable: true, controls: { file: { attributes: { accept: '.csv,.tsv,.txt,.xlsx' } } } },
  )
}

export const importUploadPage = page({
  name: 'import',
  async get(ctx) {
    const resource = await importingResource(ctx)
    const { bytes, unpackedBytes, rows } = limitsOf(resource)
    const { t, format } = ctx
    return (
      <div class="medium">
        <ImportHeading resource={resource} step={0} />
        <section class="card">
          <p>
            {t(
              'Choose a CSV file or an XLSX workbook with a row that names its columns. You will see a preview first.',
            )}
          </p>
          <p class="muted">
            {t('It can have {rows} rows and {size}. Unpacked, a workbook can have {unpacked}.', {
              rows: format.number(rows),
              size: sizeText(bytes),
              unpacked: sizeText(unpackedBytes),
            })}
          </p>
          <Form of={formFor(bytes).blank()} submit={t('Upload')} />
        </section>
      </div>
    )
  },
  async post(ctx) {
    const resource = await importingResource(ctx)
    return formFor(limitsOf(resource).bytes).submit(ctx, {
      valid: ({ file }) =>
        ctx.redirect(resource.url('importPreview', { file: tokenFor(resource, file), ...choicesIn(ctx.searchParams) })),
    })
  },
})
