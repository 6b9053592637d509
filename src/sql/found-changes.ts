import type { FoundForeignKey, FoundIndex, FoundTable } from './catalog.ts'
import type { ColumnShape, ForeignKeyShape, IndexShape, RunSql, TableShape } from './ddl.ts'
import { compareTables, foreignKeyName, indexName, isIncrement } from './standard-ddl.ts'

/**
 * Like `Ddl.alterTable`, for a table that Purlin did not make. It changes only what differs between the two shapes, and
 * keeps the names, types, collations and rules that `found` really has.
 */
export type AlterFound = (run: RunSql, found: FoundTable, before: TableShape, after: TableShape) => Promise<string[]>

export type Facet = 'type' | 'null' | 'default' | 'increment'

export interface ChangedColumn {
  readonly old: ColumnShape
  readonly column: ColumnShape
  readonly facets: readonly Facet[]
}

/** What is to go, as the database has it, and what is to come and is not there yet, each with a name that is free. */
export interface FoundChanges {
  readonly columns: { readonly dropped: readonly ColumnShape[]; readonly added: readonly ColumnShape[] }
  readonly changed: readonly ChangedColumn[]
  readonly indexes: { readonly dropped: FoundIndex[]; readonly added: (IndexShape & { name: string })[] }
  readonly foreignKeys: { readonly dropped: FoundForeignKey[]; readonly added: (ForeignKeyShape & { name: string })[] }
  readonly keyChanged: boolean
}

function differ(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) !== JSON.stringify(other)
}

function sizeOf(column: ColumnShape): unknown {
  return [column.type, column.type === 'decimal' ? [column.precision, column.scale] : 'max' in column && column.max]
}

function isIndex(found: FoundIndex, { columns, unique }: IndexShape): boolean {
  return found.plain && found.unique === unique && !differ(found.columns, columns)
}

function isForeignKey(found: FoundForeignKey, { columns, to }: ForeignKeyShape): boolean {
  return found.to === to && !differ(found.columns.toSorted(), columns.toSorted())
}

export function foundChanges(found: FoundTable, before: TableShape, after: TableShape): FoundChanges {
  const { columns, kept, indexes, foreignKeys, keyChanged } = compareTables(before, after)
  // A rename leaves the names of constraints as they were, so a usual name may be taken.
  const taken = [...found.indexes, ...found.foreignKeys].map(({ name }) => name)
  const free = (name: string, attempt = 1): string =>
    taken.includes(name) ? free(`${name.slice(0, -2)}_${attempt}`, attempt + 1) : name

  const changed = kept.map(([old, column]): ChangedColumn => {
    const { type } = found.columns.find(({ name }) => name === column.name) ?? {}
    // Where the database sets no limit, a field's own is only a check of input.
    const hasNoLimit = !type || ((type.type === 'text' || type.type === 'bytes') && type.max === undefined)
    const facets = [
      !hasNoLimit && differ(sizeOf(old), sizeOf(column)) && ('type' as const),
      !old.optional !== !column.optional && ('null' as const),
      differ(old.default, column.default) && ('default' as const),
      isIncrement(before, old) !== isIncrement(after, column) && ('increment' as const),
    ]
    return { old, column, facets: facets.filter((facet) => facet !== false) }
  })
  const droppedKeys = found.foreignKeys.filter((key) => foreignKeys.dropped.some((shape) => isForeignKey(key, shape)))
  return {
    columns,
    keyChanged,
    changed: changed.filter(({ facets }) => facets.length > 0),
    indexes: {
      dropped: found.indexes.filter((index) => indexes.dropped.some((shape) => isIndex(index, shape))),
      added: indexes.added
        .filter((shape) => !found.indexes.some((index) => isIndex(index, shape)))
        .map((shape) => ({ ...shape, name: free(indexName(after, shape)) })),
    },
    foreignKeys: {
      dropped: droppedKeys,
      added: foreignKeys.added
        .filter((shape) => !found.foreignKeys.some((key) => isForeignKey(key, shape) && !droppedKeys.includes(key)))
        .map((shape) => ({ ...shape, name: free(foreignKeyName(after, shape)) })),
    },
  }
}
