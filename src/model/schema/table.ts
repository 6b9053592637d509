import { PurlinError } from '../../core/errors.ts'
import { sentenceCase, snakeCase } from '../../core/names.ts'
import { suggest } from '../../core/suggest.ts'
import type { Connection } from '../../sql/connection.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { Sql } from '../../sql/sql.ts'
import { tableFor } from '../../sql/tenant.ts'
import { type HistoryOptions, historyOptionsOf } from '../history/options.ts'
import type { AnyHooks } from '../hooks.ts'
import { type AnyModel, invalidModel, isInternalName } from '../model.ts'
import type { AnyRules } from '../policy.ts'
import type { Column } from './column.ts'
import { type Declarations, declaredColumns, readDeclarations } from './declarations.ts'
import { usualDisplay } from './display.ts'
import type { GeneratedKey } from './generated-keys.ts'
import type { Ref, Relation } from './relation.ts'

export interface Index {
  readonly columns: readonly Column[]
  readonly unique: boolean
}

/** A table's name in a statement, by which the cache learns what the statement touches. */
export class TableName extends Sql {
  readonly table: Table

  constructor(table: Table) {
    super([table.grammar.quote(table.sqlName)], [])
    this.table = table
  }
}

/** A model as one app uses it: on a connection, with its relations resolved and its policy and hooks beside it. */
export class Table {
  readonly model: AnyModel
  readonly name: string
  /** What people call one of its rows. */
  readonly label: string
  readonly connection: Connection
  readonly grammar: Grammar
  /** Its name in the database, without the connection's prefix. */
  readonly baseName: string
  readonly sqlName: string
  readonly quoted: Sql
  readonly declarations: Declarations
  /** Stored and computed, in the order of a row. */
  readonly columns: readonly Column[]
  readonly stored: readonly Column[]
  /** All but the secret ones. */
  readonly shown: readonly Column[]
  readonly key: readonly Column[]
  /** A view or a table without a key. All that can be compared of a row then stands in for one. */
  readonly keyless: boolean
  /** Whether migrations make and change it. */
  readonly managed: boolean
  readonly generatedKey: GeneratedKey | undefined
  /** Those that were declared. The key has one of its own. */
  readonly indexes: readonly Index[]
  readonly version: Column | undefined
  readonly deletedAt: Column | undefined
  readonly history: HistoryOptions | undefined
  /** Set if it is sharded. Its connection is then a `Cluster`. */
  readonly shardKey: Column | undefined
  /** Whether it is a link table that Purlin made up, which the policies of its two ends guard. */
  readonly implicit: boolean

  // The schema fills these in once every table exists.
  readonly relations = new Map<string, Relation>()
  readonly refs: Ref[] = []
  readonly referrers: Ref[] = []
  readonly hooks: AnyHooks[] = []
  rules: AnyRules | undefined

  readonly #byName: ReadonlyMap<string, Column>

  constructor(model: AnyModel, connection: Connection, implicit = false) {
    const { key = 'increment', table = snakeCase(model.name), version, softDelete, shardBy } = model.options
    this.model = model
    this.name = model.name
    this.label = sentenceCase(model.name)
    this.connection = connection
    this.grammar = connection.grammar
    this.baseName = tableFor(connection.tenant, table)
    this.sqlName = connection.settings.tablePrefix + this.baseName
    this.quoted = new TableName(this)
    this.implicit = implicit
    this.declarations = readDeclarations(model)
    this.columns = declaredColumns(model, this.declarations, this.grammar)
    this.stored = this.columns.filter((column) => column.stored)
    this.shown = this.columns.filter(({ field }) => !field.settings.secret)
    this.#byName = new Map(this.columns.map((column) => [column.name, column]))
    this.generatedKey = typeof key === 'string' ? key : undefined
    this.managed = model.options.managed !== false
    this.keyless = key.length === 0
    this.key = this.keyless
      ? this.stored.filter(
          ({ type, field }) => type.type !== 'json' && !field.settings.secret && !field.settings.restricted?.read,
        )
      : this.declared(typeof key === 'string' ? ['id'] : key, 'key')
    this.history = historyOptionsOf(model.name, model.options.history)
    this.shardKey = shardBy === undefined ? undefined : this.declared([shardBy], 'shardBy')[0]
    this.indexes = this.#listIndexes()
    this.version = version ? this.column('version') : undefined
    this.deletedAt = softDelete ? this.column('deletedAt') : undefined
  }

  /** Whether a hook looks at its rows as they are loaded. */
  get hasLoadHooks(): boolean {
    return this.hooks.some((set) => set.afterLoad || set.compute)
  }

  /** Whether a hook looks at its rows as they are saved. */
  get hasSaveHooks(): boolean {
    return this.hooks.some((set) => set.beforeSave || set.validate || set.afterSave)
  }

  /** Whether it is part of Purlin's own machinery, which applications do not query. */
  get isInternal(): boolean {
    return isInternalName(this.name)
  }

  /** The column that stands for a row in a list of choices. */
  get display(): Column {
    const { display } = this.model.options
    return (display ? this.column(display) : (usualDisplay(this.columns) ?? this.key[0])) as Column
  }

  find(name: string): Column | undefined {
    return this.#byName.get(name)
  }

  column(name: string): Column {
    const column = this.#byName.get(name)
    if (column) return column
    throw this.unknownField(name, this.#byName.keys())
  }

  relation(name: string): Relation {
    const relation = this.relations.get(name)
    if (relation) return relation
    const [first = '', ...rest] = String(name).split('.')
    const nested = this.relations.has(first) && `Write with('${first}', (rows) => rows.with('${rest.join('.')}')).`
    throw new PurlinError('unknown_field', `The model "${this.name}" has no relation "${name}".`, {
      status: 400,
      fix: nested || suggest(String(name), this.relations.keys()),
    })
  }

  unknownField(name: string, known: Iterable<string>): PurlinError {
    const open = [...known].filter((other) => !this.find(other)?.field.settings.secret)
    return new PurlinError('unknown_field', `The model "${this.name}" has no field "${String(name).slice(0, 100)}".`, {
      status: 400,
      fix: suggest(String(name), open),
    })
  }

  /** The stored columns that an option names. */
  declared(names: readonly string[], option: string): Column[] {
    if (!Array.isArray(names))
      throw invalidModel(this.name, `has a bad ${option}.`, 'Give each group as a list of fields.')
    return names.map((name) => {
      const column = this.stored.find((candidate) => candidate.declared === name || candidate.name === name)
      if (column) return column
      const known = this.stored.map((candidate) => candidate.declared)
      throw invalidModel(this.name, `names "${name}" in ${option}, but stores no such field.`, suggest(name, known))
    })
  }

  #listIndexes(): Index[] {
    const { unique = [], indexes = [] } = this.model.options
    const single = this.stored.flatMap((column) => {
      const { settings } = column.field
      return settings.unique || settings.index ? { columns: [column], unique: settings.unique === true } : []
    })
    return [
      ...single,
      ...(this.shardKey ? [{ columns: [this.shardKey], unique: false }] : []),
      ...unique.map((names) => ({ columns: this.declared(names, 'unique'), unique: true })),
      ...indexes.map((names) => ({ columns: this.declared(names, 'indexes'), unique: false })),
    ]
  }
}
