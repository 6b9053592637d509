import { Chart } from '../../../charts/view.tsx'
import type { Context } from '../../../http/context.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { Icon } from '../../../ui/icon.tsx'
import type { Child } from '../../../view/node.ts'
import { TooLarge } from '../errors.ts'
import { besideUrl, type Mounted } from '../mounted.ts'
import { type FigureResult, type Result, resultsOf } from '../results.ts'
import { textOf } from '../rows/facts.ts'
import { PagedTable, WholeTable } from './table.tsx'

export const STYLESHEET = '/_purlin/ui/report.css'

function Tile({ figure: { facts, value, tone, href } }: { figure: FigureResult }, ctx: Context): Child {
  const content = [<span>{facts.label(ctx)}</span>, <strong class={tone}>{textOf(ctx, facts, value) || '–'}</strong>]
  return href ? (
    <a class="card tile" href={href}>
      {content}
    </a>
  ) : (
    <div class="card tile">{content}</div>
  )
}

function runsOf(results: readonly Result[]): (Exclude<Result, FigureResult> | FigureResult[])[] {
  const runs: ReturnType<typeof runsOf> = []
  for (const result of results) {
    const last = runs.at(-1)
    if (result.is !== 'figure') runs.push(result)
    else if (Array.isArray(last)) last.push(result)
    else runs.push([result])
  }
  return runs
}

/** A report's parts, or why there are none. On paper, tables are whole. */
export async function resultsView(ctx: Context, mounted: Mounted, filters: AnyRow, isPaper: boolean): Promise<Child> {
  const { report } = mounted
  let results: Result[]
  try {
    results = await resultsOf(ctx, report, filters)
  } catch (error) {
    if (error instanceof TooLarge)
      return (
        <p class="notice warning" role="alert">
          {error.textFor(ctx)}
        </p>
      )
    throw error
  }
  const hasSeveral = results.filter(({ is }) => is === 'table').length > 1
  const Table = isPaper ? WholeTable : PagedTable
  const parts = runsOf(results).map((run) => {
    if (Array.isArray(run))
      return (
        <div class="tiles">
          {run.map((figure) => (
            <Tile figure={figure} />
          ))}
        </div>
      )
    const { width, title: own } = run.options
    if (run.is === 'chart')
      return (
        <div class={['card', width]}>
          <Chart {...run.data} />
        </div>
      )
    const title = own ? ctx.t(own) : hasSeveral ? ctx.t('Table {number}', { number: run.number }) : ctx.t(report.title)
    return (
      <div class={['card flush', width]}>
        {(own || hasSeveral) && (
          <div class="caption">
            <h2>{title}</h2>
            {hasSeveral && !isPaper && (
              <a
                class="button plain small unprinted"
                data-update="false"
                href={besideUrl(ctx, mounted, 'export', { format: 'csv' }, run.number)}
                aria-label={`CSV: ${title}`}
              >
                <Icon name="download" />
                CSV
              </a>
            )}
          </div>
        )}
        <Table table={run} title={title} />
      </div>
    )
  })
  return <div class="results">{parts}</div>
}
