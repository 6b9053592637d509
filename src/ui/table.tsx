import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { Icon } from './icon.tsx'
import { hrefWith } from './urls.ts'

/** One column of a `<DataTable>`. */
export interface TableColumn<R> {
  readonly label: string
  cell(row: R): Child
  /** What its header puts into the URL to sort by. */
  readonly sort?: string | undefined
  readonly align?: 'start' | 'center' | 'end' | undefined
  /** Keeps its label for screen readers only, as above a row's buttons. */
  readonly unlabelled?: boolean
  /** What stands beneath it. */
  readonly total?: Child
}

interface SortOptions {
  /** The URL parameter of the order. Default: `sort`. */
  readonly parameter?: string | undefined
}

export interface DataTableProps<R> extends SortOptions {
  /** What it is a table of, for screen readers. */
  readonly label: string
  readonly rows: readonly R[]
  readonly columns: readonly TableColumn<NoInfer<R>>[]
  /** The order that the rows are in, such as `-due`. */
  readonly sort?: string | undefined
  /** The URL parameter that a new order takes out. Default: `page`. */
  readonly pageParameter?: string | undefined
  /** Gives each row a checkbox that belongs to the form with this id. */
  readonly select?:
    | { readonly form: string; readonly name: string; value(row: NoInfer<R>): string; label(row: NoInfer<R>): string }
    | undefined
  readonly rowClass?: ((row: NoInfer<R>) => string | undefined) | undefined
  /** What shows in place of no rows. */
  readonly empty?: Child
}

/**
 * The order that the URL asks for, if it is by one of these names.
 *
 * @example tickets.orderBy(sortOf(ctx, ['title', 'due']) ?? '-id')
 */
export function sortOf<const Name extends string>(
  ctx: Context,
  names: readonly Name[],
  { parameter = 'sort' }: SortOptions = {},
): Name | `-${Name}` | undefined {
  const asked = ctx.searchParams.get(parameter) ?? ''
  return names.some((name) => name === asked.replace(/^-/, '')) ? (asked as Name) : undefined
}

/** A note in the place of what is not there. */
export function Empty({ children }: { readonly children?: Child }, ctx: Context): Child {
  return (
    <div class="empty">
      <Icon name="inbox" />
      {children ?? ctx.t('There is nothing here yet.')}
    </div>
  )
}

/** Rows under headers that sort them, by a link. On a narrow screen it scrolls sideways. */
export function DataTable<R>(props: DataTableProps<R>, ctx: Context): Child {
  const { rows, columns, sort, select, parameter = 'sort', pageParameter = 'page' } = props
  if (rows.length === 0) return <Empty>{props.empty}</Empty>

  function header({ label, sort: name, align, unlabelled }: TableColumn<R>): Child {
    const direction = name && (sort === name ? 'ascending' : sort === `-${name}` ? 'descending' : undefined)
    const href =
      name && hrefWith(ctx, { [parameter]: direction === 'ascending' ? `-${name}` : name, [pageParameter]: undefined })
    return (
      <th scope="col" class={align} aria-sort={direction}>
        {href ? (
          <a href={href} id={`${parameter}-${name}`}>
            {label}
            <Icon name={direction === 'ascending' ? 'up' : direction ? 'down' : 'sort'} />
          </a>
        ) : (
          <span class={unlabelled ? 'unseen' : undefined}>{label}</span>
        )}
      </th>
    )
  }

  return (
    <section class="data-table" aria-label={props.label} tabindex="0">
      <table>
        <thead>
          <tr>
            {select && (
              <th scope="col" class="pick">
                <span class="unseen">{ctx.t('Select')}</span>
                <input type="checkbox" class="scripted" data-select-all aria-label={ctx.t('Select all on this page')} />
              </th>
            )}
            {columns.map(header)}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr class={props.rowClass?.(row)}>
              {select && (
                <td class="pick">
                  <input
                    type="checkbox"
                    form={select.form}
                    name={select.name}
                    value={select.value(row)}
                    aria-label={ctx.t('Select {name}', { name: select.label(row) })}
                  />
                </td>
              )}
              {columns.map((column) => (
                <td class={column.align}>{column.cell(row)}</td>
              ))}
            </tr>
          ))}
        </tbody>
        {columns.some(({ total }) => total !== undefined) && (
          <tfoot>
            <tr>
              {select && <td />}
              {columns.map(({ align, total }) => (
                <td class={align}>{total}</td>
              ))}
            </tr>
          </tfoot>
        )}
      </table>
    </section>
  )
}
