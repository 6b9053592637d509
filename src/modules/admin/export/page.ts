import { NotFound, PurlinError } from '../../../core/errors.ts'
import { EXPORT_FORMATS, type ExportFormat, type ExportTable } from '../../../exports/document.ts'
import { exportReply } from '../../../exports/export.ts'
import { page } from '../../../http/routing/page.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
import { titled } from '../../../ui/row-names.ts'
import { sortOf } from '../../../ui/table.tsx'
import { type ListColumn, listColumns, withColumns } from '../list/columns.tsx'
import { matchingRows, pickedRows } from '../list/selection.ts'
import { type Resource, resourceOf } from '../resource.ts'
import { fieldColumns } from './fields.ts'
import { cellReader } from './shown.ts'

type Content = Pick<ExportTable, 'columns' | 'rows'>

async function asData(resource: Resource, rows: AnyQuery, format: ExportFormat, inTrash: boolean): Promise<Content> {
  const { columns, relations } = await fieldColumns(resource, format, inTrash)
  const loaded = relations.reduce(
    (query, { name, target }) => query.with(name, (related) => titled(target, related)),
    rows,
  )
  return {
    columns,
    async *rows() {
      for await (const row of loaded.stream()) yield { values: columns.map((column) => column.valueIn(row)) }
    },
  }
}

async function asShown(resource: Resource, rows: AnyQuery, shown: readonly ListColumn[]): Promise<Content> {
  const textOf = await cellReader(resource.ctx)
  return {
    columns: shown.map(({ name, label, align }) => ({ name, label, align })),
    async *rows() {
      for await (const row of withColumns(resource, rows, shown).stream())
        yield { values: await Promise.all(shown.map((column) => textOf(column, row))) }
    },
  }
}

/** It reads the same parameters as the list, and with `picked` those of the list's form of ticked rows. */
export const exportPage = page({
  name: 'export',
  async get(ctx) {
    const resource = resourceOf(ctx)
    const { searchParams, t } = ctx
    const [inTrash, isPicked] = [searchParams.has('trash'), searchParams.has('picked')]
    const format = EXPORT_FORMATS.find((one) => one === ctx.params.format)
    if (!format || (inTrash && !resource.hasTrash) || (isPicked && !resource.hasKey)) throw new NotFound()
    const isTicked = isPicked && !searchParams.has('all')
    if (isTicked && !searchParams.has('key')) {
      const list = inTrash ? resource.url('trash') : resource.backUrl
      return ctx.redirect(list, { flash: { kind: 'warning', text: t('Select at least one row first.') } })
    }
    const { rows: matching, search, criteria, problem } = await matchingRows(resource, inTrash)
    if (problem) throw new PurlinError('invalid_query', problem, { status: 400 })

    const { all, shown } = await listColumns(resource)
    const sort = sortOf(
      ctx,
      all.flatMap((column) => column.sort ?? []),
    )
    const chosen = isTicked ? await pickedRows(resource, inTrash) : matching
    const rows = sort ? chosen.orderBy(sort) : chosen
    // It also refuses a visitor who may not read the model, before anything is sent.
    await chosen.exists()
    const content = await (format === 'pdf' ? asShown(resource, rows, shown) : asData(resource, rows, format, inTrash))
    const title = inTrash ? `${resource.pluralLabel} (${t('Trash')})` : resource.pluralLabel
    const notes = [
      ...(search.trim() ? [t('Search: {text}', { text: search })] : []),
      ...criteria.map(({ text }) => text),
      ...(isTicked ? [t('Selected rows only')] : []),
    ]
    const table = { name: resource.info.name, title, count: () => chosen.count(), ...content }
    return exportReply(ctx, { title, notes, parts: [{ table }] }, format)
  },
})
