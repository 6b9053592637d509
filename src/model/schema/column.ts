import { snakeCase } from '../../core/names.ts'
import type { Kind } from '../../fields/kind.ts'
import { filesIn, isFile } from '../../fields/kinds/file.ts'
import type { AnyField } from '../../fields/value-field.ts'
import { type ColumnType, MAX_PRECISION } from '../../sql/column-type.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { type Spelling, SpeltColumn, spellingOf } from '../../sql/spelling.ts'
import { type Sql, sql } from '../../sql/sql.ts'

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
  /** Set if its column holds the values in another form than `type`. */
  readonly spelling: Spelling | undefined
  readonly nullable: boolean
  readonly stored: boolean
  /** Whether Purlin fills it in: a generated key, a stamp, the version. */
  readonly managed: boolean
  readonly #grammar: Grammar
  readonly #byAlias = new Map<string, Sql>()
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
    this.spelling = settings.storedAs === undefined ? undefined : spellingOf(settings.storedAs, this.type, declared)
    this.nullable = settings.optional === true
    this.stored = !settings.computed && !settings.generated
    this.managed = managed
    this.#grammar = grammar
    const decoder = grammar.decoder(this.type)
    // Giving a file field a count changes no column, so older rows hold one file and no list.
    const isFileList = isFile(this.kind) && this.kind.rules.count !== undefined
    this.#decoder = isFileList ? (stored) => filesIn(decoder ? decoder(stored) : stored) : decoder
  }

  /** Whether the database knows its value, so that queries can filter and sort by it. */
  get inSql(): boolean {
    const { computed } = this.field.settings
    return !computed || computed.sql !== undefined
  }

  /** What to put into a statement for this value. */
  encode(value: unknown): unknown {
    if (value === null) return null
    const encoded = this.#grammar.encode(value, this.type)
    return this.field.settings.secret ? sql.secret(encoded) : encoded
  }

  /** What to write into the column for this value. */
  store(value: unknown): unknown {
    if (value === null || !this.spelling) return this.encode(value)
    const encoded = this.#grammar.encode(this.spelling.write(value as never), this.spelling.column)
    return this.field.settings.secret ? sql.secret(encoded) : encoded
  }

  /** The SQL for its value, given that for its column. */
  read(stored: Sql): Sql {
    return this.spelling ? new SpeltColumn(stored, this.spelling, this.#grammar) : stored
  }

  /** The SQL for its value, where its table goes by this name. */
  readFrom(alias: string): Sql {
    const known = this.#byAlias.get(alias)
    if (known) return known
    const made = this.read(sql.raw([alias, this.quoted].join('.')))
    this.#byAlias.set(alias, made)
    return made
  }

  /** The SQL for what to write into the column so that its value grows by this amount. */
  add(stored: Sql, amount: unknown): Sql {
    const { type, spelling } = this
    // A sum of the widest sort keeps its trailing zeros on every database.
    const isDigits = type.type === 'decimal' && spelling?.column.type === 'text'
    return this.#grammar.add(
      this.read(stored),
      this.encode(amount),
      isDigits ? { ...type, precision: MAX_PRECISION } : type,
    )
  }

  decode(stored: unknown): unknown {
    return stored === null || !this.#decoder ? stored : this.#decoder(stored)
  }
}
