import { NotFound } from '../../../core/errors.ts'
import type { Context } from '../../../http/context.ts'
import { type Page, page } from '../../../http/routing/page.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { KeepParameters } from '../../../ui/hidden.tsx'
import { Icon } from '../../../ui/icon.tsx'
import { Dropdown } from '../../../ui/overlays.tsx'
import { Pager } from '../../../ui/pager.tsx'
import { type Paginated, paginate } from '../../../ui/paginate.ts'
import { Part } from '../../../ui/part.tsx'
import { PageHeading } from '../../../ui/shell.tsx'
import { DataTable, sortOf, type TableColumn } from '../../../ui/table.tsx'
import type { Child, ViewNode } from '../../../view/node.ts'
import { actionsFor } from '../actions/actions.ts'
import { MOST_COUNTED } from '../common.tsx'
import { ExportList, ExportPicked } from '../export/buttons.tsx'
import { mayImport } from '../import/source.ts'
import { inSentence, type Resource, resourceOf } from '../resource.ts'
import { type ListColumn, listColumns, Preferences, withColumns } from './columns.tsx'
import { ActiveFilters, FilterPanel } from './filter-panel.tsx'
import { SearchBox } from './search-box.tsx'
import { matchingRows, usualSort } from './selection.ts'

const PAGE_SIZES = [25, 50, 100]

function ColumnChooser(
  { all, shown }: { all: readonly ListColumn[]; shown: readonly ListColumn[] },
  { t, href }: Context,
): Child {
  return (
    <Dropdown icon="columns" button={t('Columns')}>
      <form method="post" action={href}>
        {all.map((column) => (
          <label class="option">
            <input type="checkbox" name="column" value={column.name} checked={shown.includes(column)} />
            {column.label}
          </label>
        ))}
        <div class="actions">
          <button type="submit" class="small">
            {t('Apply')}
          </button>
          <button type="submit" class="quiet small" name="reset" value="true">
            {t('Reset')}
          </button>
        </div>
      </form>
    </Dropdown>
  )
}

/** The display field leads to the row, or else the first column that can. Failing that, a column is added. */
function linked(resource: Resource, columns: readonly ListColumn[], back: string | undefined): TableColumn<AnyRow>[] {
  if (!resource.hasKey) return [...columns]
  const link = (row: AnyRow, content: Child): Child => (
    <a class="main" href={resource.rowUrl(row, undefined, { back })}>
      {content}
    </a>
  )
  const plain = columns.filter(({ isPlain }) => isPlain)
  const main = (!resource.options.columns && plain.find(({ name }) => name === resource.info.display.name)) || plain[0]
  if (main)
    return columns.map((column) =>
      column === main ? { ...column, cell: (row) => link(row, column.cell(row)) } : column,
    )
  const open = (row: AnyRow) => link(row, <Icon name="next" label={resource.titleOf(row)} />)
  return [...columns, { label: resource.ctx.t('Details'), unlabelled: true, align: 'end', cell: open }]
}

interface BulkProps {
  readonly resource: Resource
  readonly actions: Awaited<ReturnType<typeof actionsFor>>
  readonly found: Paginated<AnyRow>
  readonly inTrash: boolean
}

function BulkBar({ resource, actions, found, inTrash }: BulkProps): Child {
  const { t, format, searchParams } = resource.ctx
  return (
    <form id="bulk" class="toolbar bulk" action={resource.url('action')}>
      <KeepParameters except={(name) => ['page', 'size'].includes(name)} />
      <input type="hidden" name="back" value={String(searchParams)} />
      {inTrash && <input type="hidden" name="trash" value="true" />}
      <strong class="scripted">
        {t('Selected:')} <span data-selected>0</span>
      </strong>
      <label class="option" hidden={found.pages < 2 || found.more}>
        <input type="checkbox" name="all" value="true" />
        {t('Apply to all {total} rows that match', { total: format.number(found.total) })}
      </label>
      <ExportPicked resource={resource} />
      {actions.map(([name, { label, icon, danger }]) => (
        <button type="submit" class={['quiet small', danger && 'danger']} name="action" value={name}>
          {icon && <Icon name={icon} />}
          {t(label)}
        </button>
      ))}
    </form>
  )
}

async function HeaderButtons({ resource }: { resource: Resource }): Promise<Child> {
  const { t } = resource.ctx
  const seesTrash = resource.hasTrash && ((await resource.may('restore')) || (await resource.may('purge')))
  const creates = await resource.may('create')
  return (
    <>
      {seesTrash && (
        <a class="button quiet" href={resource.url('trash')}>
          <Icon name="trash" />
          {t('Trash')}
        </a>
      )}
      {(await mayImport(resource)) && (
        <a class="button quiet" href={resource.url('import')}>
          <Icon name="upload" />
          {t('Import')}
        </a>
      )}
      {creates && (
        <a class="button" href={resource.url('new')}>
          <Icon name="add" />
          {t('Add {name}', { name: inSentence(resource.ctx, resource.label) })}
        </a>
      )}
    </>
  )
}

async function listView(resource: Resource, inTrash: boolean): Promise<ViewNode> {
  const { ctx, info, options, pluralLabel } = resource
  if (inTrash && !resource.hasTrash) throw new NotFound()
  const { rows, search, filters, criteria, problem } = await matchingRows(resource, inTrash)
  const { all, shown } = await listColumns(resource)
  const sort = sortOf(
    ctx,
    all.flatMap((column) => column.sort ?? []),
  )
  const loaded = withColumns(resource, sort ? rows.orderBy(sort) : rows, shown)
  const found = await paginate(ctx, loaded, { sizes: options.pageSizes ?? PAGE_SIZES, countUpTo: MOST_COUNTED })
  const actions = resource.hasKey ? await actionsFor(resource, 'list', inTrash) : []
  const isNarrowed = search !== '' || criteria.length > 0
  const select = {
    form: 'bulk',
    name: 'key',
    value: (row: AnyRow) => info.keyText(row),
    label: (row: AnyRow) => resource.titleOf(row),
  }
  return (
    <>
      <PageHeading title={inTrash ? ctx.t('Trash') : pluralLabel} trail={inTrash ? resource.trail : undefined}>
        {!inTrash && <HeaderButtons resource={resource} />}
      </PageHeading>
      <Part id="list" class="card flush">
        <div class="toolbar">
          <SearchBox value={search} />
          <FilterPanel filters={filters} criteria={criteria} />
          <ColumnChooser all={all} shown={shown} />
          <ExportList resource={resource} inTrash={inTrash} />
        </div>
        <ActiveFilters criteria={criteria} />
        <DataTable
          label={pluralLabel}
          rows={found.items}
          columns={linked(resource, shown, (!inTrash && String(ctx.searchParams)) || undefined)}
          sort={sort ?? (inTrash ? undefined : usualSort(resource))}
          select={resource.hasKey ? select : undefined}
          empty={problem ? <span role="alert">{problem}</span> : isNarrowed ? ctx.t('Nothing matches.') : undefined}
        />
        {resource.hasKey && found.items.length > 0 && (
          <BulkBar resource={resource} actions={actions} found={found} inTrash={inTrash} />
        )}
        <Pager {...found} />
      </Part>
    </>
  )
}

export function listPage(name: 'list' | 'trash'): Page {
  return page({
    name,
    get: (ctx) => listView(resourceOf(ctx), name === 'trash'),
    async post(ctx) {
      const resource = resourceOf(ctx)
      const sent = await ctx.body.form()
      const known = (await listColumns(resource)).all.map((column) => column.name)
      const chosen = sent.has('reset') ? [] : known.filter((column) => sent.getAll('column').includes(column))
      await Preferences.set(ctx, { columns: { ...(await Preferences.get(ctx)).columns, [resource.info.name]: chosen } })
      return ctx.redirect(ctx.href)
    },
  })
}
