import { snakeCase } from '../../core/names.ts'
import type { Kind } from '../../fields/kind.ts'
import type { AnyField } from '../../fields/value-field.ts'
import type { ColumnType } from '../../sql/column-type.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { sql } from '../../sql/sql.ts'

/** One property of a model's rows: a column of its table, or a value that is computed on reading. */
export class Column {
  /** Its name in a row, such as `authorId`. */
  readonly name: string
  /** Its name in the model's declaration, such as `author`. */
  readonly declared: string
  /** Its name in the database, such as `author_id`. */
  readonly sqlName: string
  readonly quoted: string
  readonly field: AnyField
  readonly kind: Kind
  readonly type: ColumnType
  readonly nullable: boolean
  readonly stored: boolean
  /** Whether Purlin fills it in: a generated key, a stamp, the version. */
  readonly managed: boolean
  readonly #grammar: Grammar
  readonly #decoder: ((stored: unknown) => unknown) | undefined

  constructor(declared: string, field: AnyField, managed: boolean, grammar: Grammar) {
    const { settings } = field
    this.name = settings.reference ? `${declared}Id` : declared
    this.declared = declared
    this.sqlName = settings.column ?? snakeCase(this.name)
    this.quoted = grammar.quote(this.sqlName)
    this.field = field
    this.kind = field.kind
    this.type = this.kind.column
    this.nullable = settings.optional === true
    this.stored = !settings.computed
    this.managed = managed
    this.#grammar = grammar
    this.#decoder = grammar.decoder(this.type)
  }

  /** Whether the database knows its value, so that queries can filter and sort by it. */
  get inSql(): boolean {
    return this.stored || this.field.settings.computed?.sql !== undefined
  }

  /** What to put into a statement for this value. */
  encode(value: unknown): unknown {
    if (value === null) return null
    const encoded = this.#grammar.encode(value, this.type)
    return this.field.settings.secret ? sql.secret(encoded) : encoded
  }

  decode(stored: unknown): unknown {
    return stored === null || !this.#decoder ? stored : this.#decoder(stored)
  }
}
