import { plural, sentenceCase } from '../../core/names.ts'
import type { DeleteRule } from '../../fields/relation.ts'
import type { AnyField } from '../../fields/value-field.ts'
import { Access, accessOf, type Caller } from '../access.ts'
import type { Grant } from '../grants/grants.ts'
import { grantsTable, type StoredGrant } from '../grants/models.ts'
import type { AnyModel } from '../model.ts'
import { allOf, type Condition } from '../query/condition.ts'
import { keyText, lookupFromText, mayHaveKey, tupleOf } from '../query/keys.ts'
import { loadRows } from '../query/load.ts'
import { specOf } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Relation } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import type { AnyQuery } from './rows.ts'

/** One property of a model's rows. */
export interface FieldInfo {
  /** Its name in a row, such as `authorId`. */
  readonly name: string
  /** What people call it, before translation. */
  readonly label: string
  readonly field: AnyField
  /** Whether a visitor can ever write it: it is stored, and Purlin does not fill it in. */
  readonly writable: boolean
  /** Whether queries can filter by it. */
  readonly queryable: boolean
  /** Whether it is the first column of the key or of an index. */
  readonly indexed: boolean
  /** The ref whose one column this is. */
  readonly relation: RelationInfo | undefined
}

/** One of a model's relations. */
export interface RelationInfo {
  readonly name: string
  readonly label: string
  readonly sort: 'ref' | 'one' | 'many' | 'manyToMany'
  readonly owner: ModelInfo
  readonly target: ModelInfo
  /** The fields that hold the key: the owner's for a `ref`, and the target's for `one` and `many`. */
  readonly by: readonly string[]
  readonly onDelete: DeleteRule | undefined
  /** The model of a many-to-many's links, if they have one. */
  readonly through: ModelInfo | undefined
  /** Whether a many-to-many keeps its rows in the order given. */
  readonly ordered: boolean
}

/** On which rows a visitor may do something with a field. */
export type Reach = 'all' | 'some' | 'none'

export type FieldAccess = Readonly<Record<string, { readonly read: Reach; readonly write: Reach }>>

const reachOf = (rule: Condition): Reach => (rule === true ? 'all' : rule === false ? 'none' : 'some')

/** A model as an app uses it, for code that works on any model. Made by `db.describe()`, and acting as that `db` does. */
export class ModelInfo {
  readonly model: AnyModel
  readonly name: string
  readonly #table: Table
  readonly #caller: Caller
  #fields: readonly FieldInfo[] | undefined
  #access: Promise<FieldAccess> | undefined

  /** @internal */
  constructor(caller: Caller, table: Table) {
    this.model = table.model
    this.name = table.name
    this.#table = table
    this.#caller = caller
  }

  /** What people call one row, before translation. */
  get label(): string {
    return this.#table.label
  }

  get pluralLabel(): string {
    return sentenceCase(plural(this.name))
  }

  /** The name of its database connection. */
  get connection(): string {
    return this.#table.connection.name
  }

  /** Its rows, for the `db` that described it. */
  get rows(): AnyQuery {
    return this.#caller.db(this.model) as unknown as AnyQuery
  }

  /** In the order of a row, the secret ones included. */
  get fields(): readonly FieldInfo[] {
    this.#fields ??= this.#table.columns.map((column) => this.#fieldOf(column))
    return this.#fields
  }

  get relations(): readonly RelationInfo[] {
    return [...this.#table.relations.values()].map((relation) => this.#relationOf(relation))
  }

  /** The refs of all models that point at this one. */
  get referrers(): readonly RelationInfo[] {
    const refs = this.#table.referrers.filter(({ from }) => !from.implicit && !from.isInternal)
    return refs.map(({ from, name }) => this.#describe(from).relation(name))
  }

  /** The names of the fields of its key. Empty for a view or a table that has none. */
  get key(): readonly string[] {
    return this.#table.keyless ? [] : this.#table.key.map(({ name }) => name)
  }

  /** Each group of fields that singles out a row, the key first. */
  get uniques(): readonly (readonly string[])[] {
    const indexes = this.#table.indexes.filter(({ unique }) => unique)
    return [this.key, ...indexes.map(({ columns }) => columns.map(({ name }) => name))].filter(
      ({ length }) => length > 0,
    )
  }

  /** The field that stands for a row. */
  get display(): FieldInfo {
    return this.field(this.#table.display.name)
  }

  /** Whether its policy has `grants`. */
  get isShareable(): boolean {
    return Boolean(this.#table.rules?.grants)
  }

  /** Throws a 400 that suggests the near name if there is no such field. */
  field(name: string): FieldInfo {
    return this.fields[this.#table.columns.indexOf(this.#table.column(name))] as FieldInfo
  }

  relation(name: string): RelationInfo {
    return this.#relationOf(this.#table.relation(name))
  }

  /** A row's key as one text, for a URL or a form. */
  keyText(row: AnyRow): string {
    return keyText(this.#table.key, tupleOf(this.#table.key, row))
  }

  /** The reverse: what `get` and `update` take. A text that is no key finds no row. */
  lookup(text: string): AnyRow {
    return lookupFromText(this.#table.key, text)
  }

  /** For each field, where the visitor may read and write it. Queries can use only those that they may read on `all` rows. */
  access(): Promise<FieldAccess> {
    this.#access ??= this.#findAccess()
    return this.#access
  }

  async #findAccess(): Promise<FieldAccess> {
    const table = this.#table
    const access = new Access(this.#caller, await this.#caller.actor(), this.#caller.isSudo)
    const entries = table.columns.map((column) => {
      const read = column.field.settings.secret ? 'none' : reachOf(access.fieldRule(table, column, 'read'))
      const isWritable = column.stored && (access.isSudo || !column.managed) && !table.model.options.readOnly
      return [column.name, { read, write: isWritable ? reachOf(access.fieldRule(table, column, 'write')) : 'none' }]
    })
    return Object.fromEntries(entries)
  }

  /** The grants on each of these rows, in two queries. A row that the visitor may not share has none. */
  async grantsOf(rows: readonly AnyRow[]): Promise<Grant[][]> {
    const table = this.#table
    const where = allOf([
      mayHaveKey(
        table.key,
        rows.map((row) => tupleOf(table.key, row)),
      ),
      { is: 'allowed', action: 'share' },
    ])
    const open = await loadRows(await accessOf(this.#caller), specOf(table, { where, selected: table.key }))
    const stored = this.#caller.db.sudo()(grantsTable(this.#caller.database.schema, table).model as typeof StoredGrant)
    const grants = await stored.where({ model: this.name, rowKey: { in: open.map((row) => this.keyText(row)) } }).all()
    return rows.map((row) =>
      grants.flatMap(({ model: _, rowKey, ...grant }) => (rowKey === this.keyText(row) ? grant : [])),
    )
  }

  #describe(table: Table): ModelInfo {
    return table === this.#table ? this : new ModelInfo(this.#caller, table)
  }

  #fieldOf(column: Column): FieldInfo {
    const { name, field, declared } = column
    const { key, indexes, refs, relations } = this.#table
    const ref = refs.find(({ columns }) => columns.length === 1 && columns[0] === column)
    const relation = ref && relations.get(ref.name)
    return {
      name,
      label: field.settings.label ?? (name === 'id' ? 'ID' : sentenceCase(declared)),
      field,
      writable: column.stored && !column.managed,
      queryable: column.inSql,
      indexed: [key, ...[...indexes, ...refs].map(({ columns }) => columns)].some(([first]) => first === column),
      relation: relation && this.#relationOf(relation),
    }
  }

  #relationOf(relation: Relation): RelationInfo {
    const { name, sort } = relation
    const ref = relation.sort === 'manyToMany' ? undefined : relation.ref
    const link = relation.sort === 'manyToMany' ? relation.toLink.target : undefined
    const declared = this.#table.declarations.get(name)
    return {
      name,
      label: (declared && 'settings' in declared ? declared.settings.label : undefined) ?? sentenceCase(name),
      sort,
      owner: this,
      target: this.#describe(relation.target),
      by: ref?.columns.map((column) => column.name) ?? [],
      onDelete: ref?.onDelete,
      through: link && !link.implicit ? this.#describe(link) : undefined,
      ordered: relation.sort === 'manyToMany' && relation.position !== undefined,
    }
  }
}
