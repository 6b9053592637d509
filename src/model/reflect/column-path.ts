import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { Translate } from '../../i18n/translator.ts'
import type { AnyRow } from '../row-types.ts'
import type { FieldInfo, ModelInfo, RelationInfo } from './model-info.ts'

function mistake(problem: string, fix: string | undefined): PurlinError {
  return new PurlinError('invalid_setting', problem, { fix })
}

function stepsTo(info: ModelInfo, names: readonly string[]): RelationInfo[] {
  const steps: RelationInfo[] = []
  for (const name of names) {
    const relation = (steps.at(-1)?.target ?? info).relation(name)
    if (relation.sort !== 'ref' && relation.sort !== 'one')
      throw mistake(`"${name}" is many rows, not one value.`, `To show their number, write "${name}Count".`)
    steps.push(relation)
  }
  return steps
}

/** What a column such as `title`, `customer.email` or `linesCount` names, in the admin's lists and in reports. */
export class ColumnPath {
  /** The to-one relations that it leads through, and the model at their end. */
  readonly steps: readonly RelationInfo[]
  readonly owner: ModelInfo
  /** It has one of these two. */
  readonly own: FieldInfo | undefined
  readonly counted: RelationInfo | undefined
  /** Whether it ends in a relation, which stands for the display field of its row. */
  readonly isRelation: boolean
  /** The way to its value in a row. */
  readonly names: readonly string[]

  constructor(info: ModelInfo, path: string) {
    const names = path.split('.')
    const last = names.pop() as string
    const before = stepsTo(info, names)
    const near = before.at(-1)?.target ?? info
    this.isRelation = near.relations.some(({ name }) => name === last)
    this.steps = this.isRelation ? [...before, ...stepsTo(near, [last])] : before
    this.owner = this.steps.at(-1)?.target ?? info
    const { display, fields, relations } = this.owner
    this.own = this.isRelation ? display : fields.find(({ name }) => name === last)
    this.counted = this.own ? undefined : relations.find(({ name }) => `${name}Count` === last)
    if (!this.own && !this.counted) {
      const known = [...fields, ...relations].map(({ name }) => name)
      throw mistake(`"${this.owner.name}" has no field "${last}".`, suggest(last, known))
    }
    this.names = [...this.steps.map(({ name }) => name), this.own?.name ?? last]
  }

  labelIn(t: Translate): string {
    const end = this.isRelation ? undefined : (this.own ?? this.counted)
    return [...this.steps, ...(end ? [end] : [])].map(({ label }) => t(label)).join(' › ')
  }

  valueIn(row: AnyRow): unknown {
    return this.names.reduce<unknown>((value, name) => (value as AnyRow | null | undefined)?.[name], row)
  }

  /** Whether the visitor may read it on any row, and whether their queries can filter and sort by it. */
  async access(): Promise<{ isReadable: boolean; isQueryable: boolean; isSortable: boolean }> {
    const { steps, owner, own, counted } = this
    const relations = [...steps, ...(counted ? [counted] : [])]
    const reaches = own ? [(await owner.access())[own.name]?.read] : []
    for (const { sort, by, owner: from, target } of relations) {
      const access = await from.access()
      reaches.push(
        (await target.rows.may('read')) ? 'all' : 'none',
        ...(sort === 'ref' ? by.map((name) => access[name]?.read) : []),
      )
    }
    const isQueryable =
      own?.queryable !== false &&
      reaches.every((reach) => reach === 'all') &&
      relations.every((one) => one.target.connection === one.owner.connection)
    const type = own?.field.kind.column.type
    return {
      isReadable: !reaches.includes('none'),
      isQueryable,
      isSortable: isQueryable && type !== 'json' && type !== 'bytes',
    }
  }
}
