import type { Context } from '../http/context.ts'
import { Dropdown } from '../ui/overlays.tsx'
import type { Child } from '../view/node.ts'
import { EXPORT_FORMATS, type ExportFormat } from './document.ts'

export const FORMAT_LABELS: Readonly<Record<ExportFormat, string>> = {
  csv: 'CSV',
  xlsx: 'Excel (XLSX)',
  pdf: 'PDF',
  json: 'JSON',
  xml: 'XML',
}

/** A dropdown with a link for each format. The links have no `download`, which would hide the page of a refusal. */
export function ExportMenu({ href }: { readonly href: (format: ExportFormat) => string }, { t }: Context): Child {
  return (
    <Dropdown icon="download" button={t('Export')}>
      {EXPORT_FORMATS.map((format) => (
        <a href={href(format)} rel="nofollow" data-update="false">
          {FORMAT_LABELS[format]}
        </a>
      ))}
    </Dropdown>
  )
}
