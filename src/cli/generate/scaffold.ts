import { kebabCase, plural, sentenceCase } from '../../core/names.ts'
import type { Column } from '../../model/schema/column.ts'
import type { Table } from '../../model/schema/table.ts'
import type { Export } from './blueprint.ts'
import type { Exports } from './known-models.ts'
import { managePermission } from './model-source.ts'

/** What the pages and the test of one new model are written from. */
export interface Scaffold {
  readonly table: Table
  readonly model: Export
  readonly exports: Exports
  /** `order-lines`: its folder of pages, and the start of their URLs. */
  readonly folder: string
  /** `Order line` */
  readonly one: string
  /** `Order lines` */
  readonly many: string
  readonly permission: string
  /** The columns of its form. */
  readonly inputs: readonly Column[]
}

export function scaffoldOf(table: Table, exports: Exports): Scaffold {
  const { name } = table
  return {
    table,
    model: exports.get(name) as Export,
    exports,
    folder: kebabCase(plural(name)),
    one: sentenceCase(name),
    many: sentenceCase(plural(name)),
    permission: managePermission(table),
    inputs: table.stored.filter(({ managed }) => !managed),
  }
}
