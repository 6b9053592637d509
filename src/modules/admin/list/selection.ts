import { Forbidden } from '../../../core/errors.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
import { TextQueryError } from '../../../model/text/tokens.ts'
import { byKeys } from '../../../ui/row-names.ts'
import type { Resource } from '../resource.ts'
import { type Criterion, type ListFilter, listFilters, readCriteria } from './filters.ts'
import { isKey, isTextQuery, LONGEST_SEARCH, searchFilter } from './search.ts'

/** The rows that a list's address stands for. Actions and exports read the same address, and so get the same rows. */
export interface Matching {
  readonly rows: AnyQuery
  readonly search: string
  readonly filters: readonly ListFilter[]
  readonly criteria: readonly Criterion[]
  /** What is wrong with a search that is written as a text query. */
  readonly problem?: string
}

const NOTHING = { OR: [] }

export function usualSort({ info, options }: Resource): string | undefined {
  const { key = 'increment' } = info.model.options
  return options.sort ?? (key === 'increment' || key === 'uuid' ? '-id' : undefined)
}

export async function matchingRows(resource: Resource, inTrash: boolean): Promise<Matching> {
  const { ctx } = resource
  const search = (ctx.searchParams.get('q') ?? '').slice(0, LONGEST_SEARCH)
  const filters = await listFilters(resource)
  const criteria = await readCriteria(ctx, filters)
  const sort = inTrash ? '-deletedAt' : usualSort(resource)
  const all = (inTrash ? resource.rows.onlyDeleted() : resource.rows).orderBy(...(sort ? [sort] : []))
  const rows = all.where({ AND: criteria.map(({ where }) => where ?? NOTHING) })
  const common = { search, filters, criteria }
  if (search.trim() === '') return { ...common, rows }
  if (!isTextQuery(search)) return { ...common, rows: rows.where(await searchFilter(resource, search)) }
  try {
    const matched = rows.matching(search, { timeZone: ctx.timeZone })
    // It finds a field that the visitor may not use, and a limit, which a list cannot page through.
    await matched.where(NOTHING).cursorPage({ size: 1 })
    // That drops the filter unread, which may lead to another connection.
    await matched.limit(0).all()
    return { ...common, rows: matched }
  } catch (error) {
    const isTheirs =
      error instanceof TextQueryError ||
      error instanceof Forbidden ||
      (error as { code?: string }).code === 'invalid_query'
    if (!isTheirs) throw error
    return { ...common, rows: rows.where(NOTHING), problem: (error as Error).message }
  }
}

/** The rows that were ticked or, with `all`, that the list's search and filters match. */
export async function pickedRows(resource: Resource, inTrash: boolean): Promise<AnyQuery> {
  const { ctx, info } = resource
  const { rows } = await matchingRows(resource, inTrash)
  if (ctx.searchParams.has('all')) return rows
  const keys = ctx.searchParams.getAll('key').map((text) => info.lookup(text))
  return rows.where(
    byKeys(
      info,
      keys.filter((key) => isKey(info, key)),
    ),
  )
}
