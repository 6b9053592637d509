import type { Context } from '../../../http/context.ts'
import type { Listing } from '../../../model/paging/listing.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { Pager } from '../../../ui/pager.tsx'
import { type Paginated, paginate } from '../../../ui/paginate.ts'
import { DataTable, type TableColumn } from '../../../ui/table.tsx'
import type { Child } from '../../../view/node.ts'
import { groupLabel, type Line, linesOf } from '../document.ts'
import { askedSort, parameterOf } from '../mounted.ts'
import type { TableResult } from '../results.ts'
import { textOf, valueIn } from '../rows/facts.ts'
import { type Column, type Sums, totalText } from '../table-data.ts'

const PAGE_SIZES = [50, 200, 1000]
const MOST_PRINTED = 5000
const MOST_COLUMNS_ACROSS = 12

function cellOf(ctx: Context, column: Column, row: AnyRow): Child {
  const content = column.cell ? column.cell(row) : <bdi>{textOf(ctx, column, valueIn(row, column))}</bdi>
  const [href, tone] = [column.href?.(row), column.tone?.(row)]
  const isEmpty = !column.cell && valueIn(row, column) === null
  const linked = href && !isEmpty ? <a href={href}>{content}</a> : content
  return tone && !isEmpty ? <span class={['badge', tone]}>{linked}</span> : linked
}

function Lines(
  {
    table,
    title,
    columns = table.data.columns,
    lines,
    sums,
    sort,
  }: {
    table: TableResult
    title: string
    columns?: readonly Column[]
    lines: readonly Line[]
    sums?: Sums | undefined
    sort?: string | false | undefined
  },
  ctx: Context,
): Child {
  const { group, sortable } = table.data
  const labelled = group && !group.total && columns.includes(group) ? group : columns.find(({ total }) => !total)
  const summed = (column: Column, of: Sums, label: string): Child => {
    const { kind, text } = totalText(ctx, column, of)
    return column === labelled ? <bdi>{label}</bdi> : [kind && <small>{kind} </small>, text]
  }
  const shown = columns.map(
    (column): TableColumn<Line> => ({
      label: column.label(ctx),
      align: column.align,
      sort: sort !== false && sortable.includes(column.id) ? column.id : undefined,
      cell: (line) => (line.sums ? summed(column, line.sums, line.label) : cellOf(ctx, column, line.row)),
      total: sums && summed(column, sums, ctx.t('Total')),
    }),
  )
  return (
    <DataTable
      label={title}
      rows={lines}
      columns={shown}
      rowClass={(line) => line.sums && (line.of === 'all' ? 'total' : 'subtotal')}
      sort={sort || undefined}
      parameter={parameterOf('sort', table)}
      pageParameter={parameterOf('page', table)}
      empty={ctx.t('Nothing matches.')}
    />
  )
}

/** A group's totals follow its last row, which may be on a later page. */
async function withSubtotals(ctx: Context, { data }: TableResult, rows: Listing<AnyRow>, page: Paginated<AnyRow>) {
  const { items, number, size, pages } = page
  const { group } = data
  if (!data.hasTotals || items.length === 0) return { lines: items.map((row) => ({ row })) }
  const { all, byGroup } = await data.totals(ctx, items)
  const next = group && number < pages ? (await rows.page({ number: number * size + 1, size: 1 })).items : []
  const keys = [...items, ...next].map((row) => data.groupKey(ctx, row))
  const lines = items.flatMap((row, at): Line[] => {
    const sums = group && keys[at] !== keys[at + 1] && byGroup.get(keys[at] as string)
    return sums ? [{ row }, { sums, of: 'group', label: groupLabel(ctx, group, valueIn(row, group)) }] : [{ row }]
  })
  return { lines, sums: all }
}

export async function PagedTable(
  { table, title }: { table: TableResult; title: string },
  ctx: Context,
): Promise<Child> {
  const sort = askedSort(ctx, table)
  const rows = await table.data.rows(sort)
  const page = await paginate(ctx, rows, {
    sizes: table.options.pageSizes ?? PAGE_SIZES,
    parameter: parameterOf('page', table),
    sizeParameter: parameterOf('size', table),
  })
  return [
    <Lines
      table={table}
      title={title}
      sort={sort ?? table.data.usualSort}
      {...(await withSubtotals(ctx, table, rows, page))}
    />,
    page.total > Math.min(...page.sizes) && <Pager {...page} label={ctx.t('Pages of {name}', { name: title })} />,
  ]
}

/** A browser cuts off what does not fit the paper, so a wide table is printed in parts, each after its first column. */
function partsOf(columns: readonly Column[]): Column[][] {
  const others = columns.slice(1)
  const count = Math.max(Math.ceil(others.length / (MOST_COLUMNS_ACROSS - 1)), 1)
  const size = Math.ceil(others.length / count)
  return Array.from({ length: count }, (_, at) => [...columns.slice(0, 1), ...others.slice(at * size, (at + 1) * size)])
}

export async function WholeTable(
  { table, title }: { table: TableResult; title: string },
  ctx: Context,
): Promise<Child> {
  const lines: Line[] = []
  let count = 0
  for await (const line of linesOf(ctx, table.data, askedSort(ctx, table), true)) {
    if (!line.sums && ++count > MOST_PRINTED) {
      const text = ctx.t(
        'This table has more than {max} rows, which is too many to print. Narrow the filters, or export it.',
        { max: ctx.format.number(MOST_PRINTED) },
      )
      return <p class="notice warning">{text}</p>
    }
    lines.push(line)
  }
  return partsOf(table.data.columns).map((columns, at) => (
    <Lines table={table} title={at > 0 ? `${title} (${at + 1})` : title} columns={columns} lines={lines} sort={false} />
  ))
}
