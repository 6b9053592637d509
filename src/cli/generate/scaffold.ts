import { kebabCase, plural, sentenceCase } from '../../core/names.ts'
import type { Column } from '../../model/schema/column.ts'
import type { ManyToMany } from '../../model/schema/relation.ts'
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
  readonly links: readonly ManyToMany[]
  /** The links that its form can set: those that need no further values, and no other model's policy. */
  readonly ownLinks: readonly ManyToMany[]
}

export function scaffoldOf(table: Table, exports: Exports): Scaffold {
  const { name } = table
  const links = [...table.relations.values()].filter((relation) => relation.sort === 'manyToMany')
  return {
    table,
    model: exports.get(name) as Export,
    exports,
    folder: kebabCase(plural(name)),
    one: sentenceCase(name),
    many: sentenceCase(plural(name)),
    permission: managePermission(table),
    inputs: table.stored.filter(({ managed }) => !managed),
    links,
    ownLinks: links.filter(({ inverseOf, toLink }) => !inverseOf && !exports.has(toLink.target.name)),
  }
}
