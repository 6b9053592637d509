import { EXPORT_FORMATS, type ExportFormat } from '../../../exports/document.ts'
import { ExportMenu, FORMAT_LABELS } from '../../../exports/menu.tsx'
import { Dropdown } from '../../../ui/overlays.tsx'
import type { Child } from '../../../view/node.ts'
import type { Resource } from '../resource.ts'

function exportUrl({ ctx, info }: Resource, format: ExportFormat, query?: URLSearchParams): string {
  return ctx.url('.export', { model: info.name, format }, query)
}

/** For all the rows that the list matches, on every page. */
export function ExportList({ resource, inTrash }: { readonly resource: Resource; readonly inTrash: boolean }): Child {
  const query = new URLSearchParams(resource.ctx.searchParams)
  for (const name of ['page', 'size', 'picked', 'trash']) query.delete(name)
  if (inTrash) query.set('trash', 'true')
  return <ExportMenu href={(format) => exportUrl(resource, format, query)} />
}

/** It stands in the form of the ticked rows. */
export function ExportPicked({ resource }: { readonly resource: Resource }): Child {
  return (
    <Dropdown icon="download" class="quiet small" button={resource.ctx.t('Export')}>
      {EXPORT_FORMATS.map((format) => (
        <button type="submit" formaction={exportUrl(resource, format)} name="picked" value="true">
          {FORMAT_LABELS[format]}
        </button>
      ))}
    </Dropdown>
  )
}
