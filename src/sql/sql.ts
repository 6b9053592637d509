import { PurlinError } from '../core/errors.ts'

/** A piece of SQL with its values kept apart from its text. Make one with the `sql` tag. */
export class Sql {
  /** The text around the values; it has one item more than `values`. */
  readonly texts: readonly string[]
  readonly values: readonly unknown[]

  constructor(texts: readonly string[], values: readonly unknown[]) {
    this.texts = texts
    this.values = values
  }
}

export class Identifier {
  readonly names: readonly string[]

  constructor(names: readonly string[]) {
    this.names = names
  }
}

/** A bound value that logs must not show. */
export class Secret {
  readonly value: unknown

  constructor(value: unknown) {
    this.value = value
  }
}

/** The same piece in the words of several databases. */
export class Variants {
  readonly pieces: Readonly<Record<string, Sql>>

  constructor(pieces: Readonly<Record<string, Sql>>) {
    this.pieces = pieces
  }
}

const NO_VALUES: readonly unknown[] = []

/**
 * Writes SQL. Every `${value}` is bound, never pasted in. A piece made by `sql` nests as SQL, and an array after `in`
 * is a list of values, which may be empty.
 *
 * @example sql`select * from ticket where status in ${['open', 'pending']} and due < ${today}`
 */
export function sql(texts: TemplateStringsArray, ...values: readonly unknown[]): Sql {
  if (!Array.isArray(texts) || !('raw' in texts)) {
    throw new PurlinError('invalid_sql', 'sql was called with a string, whose values could not be bound.', {
      fix: 'Use it as a tag, without parentheses: sql`select …`.',
    })
  }
  // A tag is given no text at all for a part with an escape that JavaScript does not know, such as \1.
  if (texts.includes(undefined)) {
    throw new PurlinError('invalid_sql', 'This SQL has a backslash that JavaScript cannot read.', { fix: 'Double it.' })
  }
  return new Sql(texts, values)
}

/** A quoted name of a table or column: `sql.id('ticket', 'title')` is `"ticket"."title"`. */
sql.id = (...names: readonly string[]): Sql => {
  if (names.length > 0 && names.every(isName)) return new Sql(['', ''], [new Identifier(names)])
  throw new PurlinError('invalid_sql', 'sql.id() was given something that is not a name.', {
    fix: 'Give one or more texts, none of them empty.',
  })
}

function isName(name: unknown): boolean {
  return typeof name === 'string' && name !== '' && !name.includes('\0')
}

/** Text that is pasted into the statement as it is. Never give it anything that a user typed. */
sql.raw = (text: string): Sql => new Sql([text], NO_VALUES)

/** Values or pieces with a separator between them, which is a comma unless given. */
sql.join = (items: readonly unknown[], separator: Sql = COMMA): Sql => {
  if (separator.values.length > 0) {
    const separated = items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]))
    return sql.join(separated, NOTHING)
  }
  const texts = new Array<string>(items.length + 1).fill(separator.texts[0] as string)
  texts[0] = ''
  texts[items.length] = ''
  return new Sql(texts, items)
}

/** A bound value that the query log masks. */
sql.secret = (value: unknown): Sql => new Sql(['', ''], [new Secret(value)])

/** A piece for each database by name (`sqlite`, `postgres`, `mysql`), with `default` for the rest. */
sql.variants = (pieces: Readonly<Record<string, Sql>>): Sql => new Sql(['', ''], [new Variants(pieces)])

export const NOTHING: Sql = sql.raw('')
const COMMA = sql.raw(', ')
