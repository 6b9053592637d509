import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Awaitable } from '../core/awaitable.ts'
import type { CodeSpace } from '../core/codes.ts'
import { PurlinError } from '../core/errors.ts'
import type { Message } from '../core/message.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { StoredAs } from '../sql/spelling.ts'
import type { Sql } from '../sql/sql.ts'
import { type Cleaner, checkCleaners } from './clean.ts'
import type { Kind } from './kind.ts'
import type { Reference } from './relation.ts'

/** A function that gives a message for a bad value and nothing for a good one, or any Standard Schema. */
export type Validator<Value> = ((value: Value) => Awaitable<string | Message | undefined>) | StandardSchemaV1

/** The permissions needed to read and to write a field. */
export interface Restriction {
  readonly read?: string
  readonly write?: string
}

/** The SQL form of a computed property. `column('price')` stands for a column of the same row. */
export type ComputedSql = (column: (name: string) => Sql) => Sql

/** What the chained calls on a field have said. */
export interface FieldSettings {
  readonly optional?: true
  /** A value, or a function that gives one. */
  readonly default?: unknown
  readonly unique?: true
  readonly index?: true
  readonly secret?: true
  readonly restricted?: Restriction
  readonly label?: string
  readonly help?: string
  readonly control?: string
  /** An ISO 4217 code, for an amount of money. */
  readonly currency?: string
  /** The codes from which a new row gets one. */
  readonly code?: CodeSpace
  readonly cleaners?: readonly Cleaner[]
  readonly column?: string
  readonly storedAs?: StoredAs
  readonly generated?: true
  readonly renamedFrom?: string
  readonly namesModel?: true
  readonly caseless?: boolean
  readonly computed?: { readonly sql: ComputedSql | undefined }
  readonly validators?: readonly Validator<never>[]
  readonly reference?: Reference
}

/**
 * One kind of value with its rules: a column, a form control, a URL parameter. Fields are inert and immutable, so each
 * call below gives a new one. `Traits` and `Target` record those calls for the type checker.
 */
export class Field<Value = unknown, Traits extends string = string, Target = unknown> {
  declare readonly '~types': { readonly value: Value; readonly traits: Traits; readonly target: Target }
  readonly settings: FieldSettings
  readonly #kind: Kind<Value> | (() => Kind<Value>)

  constructor(kind: Kind<Value> | (() => Kind<Value>), settings: FieldSettings = {}) {
    this.#kind = kind
    this.settings = settings
  }

  /** A ref has the kind of its target's key, which is not known until every model is declared. */
  get kind(): Kind<Value> {
    return typeof this.#kind === 'function' ? this.#kind() : this.#kind
  }

  /** May be left empty, and then reads as `null`. */
  optional(): Field<Value, Traits | 'optional', Target> {
    return this.#with({ optional: true })
  }

  /** The value when none is given. A function is called for each new row. */
  default(value: Value | (() => Value)): Field<Value, Traits | 'default', Target> {
    return this.#with({ default: value })
  }

  /** No two rows may share the value, and a row can be looked up by it. Empty values do not clash. */
  unique(): Field<Value, Traits | 'unique', Target> {
    return this.#with({ unique: true })
  }

  /** Gives the column an index. A ref has one already. */
  index(): Field<Value, Traits, Target> {
    return this.#with({ index: true })
  }

  /** Names the permissions needed to read and to write it. Those who may not read it get rows without it. */
  restricted<const R extends Restriction>(
    permissions: R,
  ): Field<Value, R extends { read: string } ? Traits | 'restricted' : Traits, Target> {
    // A slip here would leave the field open to all.
    if (typeof permissions === 'object') refuseUnknownOptions('restricted()', permissions, ['read', 'write'])
    const named = typeof permissions === 'object' ? Object.values(permissions) : []
    if (named.length === 0 || !named.every((name) => typeof name === 'string' && name !== '')) {
      throw new PurlinError('invalid_field', 'restricted() needs the names of permissions.', {
        fix: "Write it like { read: 'billing', write: 'billing' }, with either or both.",
      })
    }
    return this.#with({ restricted: permissions })
  }

  /** Loaded only when `select` names it under `sudo()`, and masked in logs. */
  secret(): Field<Value, Traits | 'secret', Target> {
    return this.#with({ secret: true })
  }

  /** What people call it. The default is made from its name. */
  label(text: string): Field<Value, Traits, Target> {
    return this.#with({ label: text })
  }

  /** A hint, shown with its control. */
  help(text: string): Field<Value, Traits, Target> {
    return this.#with({ help: text })
  }

  /** The control that forms show it with, such as `radios` or `range`. */
  control(name: string): Field<Value, Traits, Target> {
    return this.#with({ control: name })
  }

  /**
   * Tidies what a person typed, before it is read and checked. Values from code are left as they are.
   *
   * @example field.text().clean('upperCase', (text) => text.replaceAll(' ', ''))
   */
  clean(...cleaners: readonly Cleaner[]): Field<Value, Traits, Target> {
    return this.#with({ cleaners: [...(this.settings.cleaners ?? []), ...checkCleaners(cleaners)] })
  }

  /** The name of its column. The default is its own name in snake case. */
  column<const Name extends string>(name: Name): Field<Value, Traits | `column:${Name}`, Target> {
    return this.#with({ column: name })
  }

  /**
   * How a table that Purlin did not make spells its values. They are read, compared and written accordingly.
   *
   * @example field.instant().storedAs('unixSeconds')
   */
  storedAs(spelling: StoredAs): Field<Value, Traits, Target> {
    return this.#with({ storedAs: spelling })
  }

  /** A generated column of an existing table: the database fills it, and migrations leave it alone. */
  generated(): Field<Value, Traits | 'computed', Target> {
    return this.#with({ generated: true })
  }

  /** Its former name, so that the next migration keeps its values. It can go once that migration is made. */
  renamedFrom(name: string): Field<Value, Traits, Target> {
    return this.#with({ renamedFrom: name })
  }

  /** Its values are names of models. A migration that renames a model updates them. */
  namesModel(): Field<Value, Traits, Target> {
    return this.#with({ namesModel: true })
  }

  /**
   * Worked out on reading rather than stored: by SQL, which can also be filtered, sorted and grouped by, or without
   * an argument by a function in the model's `hooks`.
   *
   * @example field.integer().computed((column) => sql`${column('price')} * ${column('quantity')}`)
   */
  computed(): Field<Value, Traits | 'computed' | 'unqueryable', Target>
  computed(sql: ComputedSql): Field<Value, Traits | 'computed', Target>
  computed(sql?: ComputedSql): Field<Value, string, Target> {
    return this.#with({ computed: { sql } })
  }

  /** Adds a check. It runs on values that are not empty, after the field's own limits. */
  validate(validator: Validator<Value>): Field<Value, Traits, Target> {
    return this.#with({ validators: [...(this.settings.validators ?? []), validator] })
  }

  #with<Next extends string>(settings: FieldSettings): Field<Value, Next, Target> {
    return new Field(this.#kind, { ...this.settings, ...settings })
  }
}

/** Matches any field without comparing its methods, which keeps type checking cheap. */
export interface AnyField {
  readonly '~types': { readonly value: unknown; readonly traits: string; readonly target: unknown }
  readonly kind: Kind
  readonly settings: FieldSettings
}

export type TraitsOf<F> = F extends AnyField ? F['~types']['traits'] : never

/** What a ref to this model holds: the value of its one key field, or of the `id` that it is given. */
type KeyValue<Target> = Target extends { readonly fields: infer Fields; readonly options: infer Options }
  ? Options extends { readonly key: readonly [infer Only extends keyof Fields] }
    ? FieldValue<Fields[Only]>
    : 'id' extends keyof Fields
      ? FieldValue<Fields['id']>
      : Options extends { readonly key: 'random' | 'uuid' }
        ? string
        : number
  : unknown

type Held<Types extends AnyField['~types']> = [Types['target']] extends [never]
  ? Types['value']
  : unknown extends Types['value']
    ? KeyValue<Types['target']>
    : Types['value']

/** The value that a field holds, with `null` if it is optional. For a ref, that is the other model's key. */
export type FieldValue<F> = F extends AnyField
  ? Held<F['~types']> | ('optional' extends F['~types']['traits'] ? null : never)
  : never
