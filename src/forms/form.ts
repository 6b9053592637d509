import type { Awaitable } from '../core/awaitable.ts'
import type { Message } from '../core/message.ts'
import type { Flat } from '../core/objects.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { AnyField, FieldValue, TraitsOf } from '../fields/value-field.ts'
import type { Context, Result } from '../http/context.ts'
import { type AnyModel, Model } from '../model/model.ts'
import type { AnyRow, Key, TargetOf, Values, WritableName } from '../model/row-types.ts'
import { type ControlOptions, invalidForm } from './entry.ts'
import { FormShape } from './shape.ts'
import { FormState } from './state.ts'
import { type Handlers, submit } from './submit.ts'

type NameOf<V> = keyof V & string

export interface FormOptions<V> {
  /** Tells it from another form with the same fields on the same page. */
  readonly name?: string
  /** Labels, hints, controls and attributes, where a field's own do not suit. */
  readonly controls?: { readonly [Name in NameOf<V>]?: ControlOptions }
  /** Checks the values together, once each is right by itself. Gives a message, messages by field, or nothing. */
  validate?(
    values: V,
    ctx: Context,
  ): Awaitable<string | { readonly [Name in NameOf<V>]?: string | Message | false } | undefined>
  /** Runs `valid` each time the form is sent, and outside a transaction. For a form that is harmless to repeat. */
  readonly repeatable?: boolean
}

/** A form's fields and rules. It holds no state, so one serves every request. Made by `form()`. */
export class FormDefinition<V> {
  readonly #shape: FormShape
  readonly #options: FormOptions<V>

  constructor(source: object, names: readonly string[], options: FormOptions<V> = {}) {
    refuseUnknownOptions('A form', options, ['name', 'controls', 'validate', 'repeatable'])
    this.#shape = new FormShape(source, names, options.name, options.controls)
    this.#options = options
  }

  /** The form for something new: these values, and the fields' defaults for the rest. */
  blank(values: Partial<V> = {}): FormState<NameOf<V>> {
    return new FormState(this.#shape, { is: 'blank', values: values as AnyRow })
  }

  /** The form for a row. What others change in the meantime is kept, or shown as a conflict. */
  edit(row: Partial<V>): FormState<NameOf<V>> {
    return new FormState(this.#shape, { is: 'edit', values: row as AnyRow })
  }

  /** Reads and checks what was sent. `valid` runs in a transaction, and only once however often the form is sent. */
  submit(ctx: Context, handlers: Handlers<V, FormState<NameOf<V>>>): Promise<Result> {
    refuseUnknownOptions('submit()', handlers, ['valid', 'invalid'])
    const { validate, repeatable = false } = this.#options
    return submit(this.#shape, ctx, { ...handlers, validate, repeatable } as Parameters<typeof submit>[2])
  }
}

type LooseValue<F> =
  'ref' extends TraitsOf<F> ? Key<TargetOf<F>> | ('optional' extends TraitsOf<F> ? null : never) : FieldValue<F>

/**
 * Declares a form, from some fields of a model or from fields of its own.
 *
 * @example
 * form(Ticket, ['title', 'body', 'due'])
 * form({ email: field.email(), subscribe: field.boolean() })
 */
export function form<M extends AnyModel, Name extends WritableName<M>>(
  model: M,
  names: readonly Name[],
  options?: NoInfer<FormOptions<Values<M, Name>>>,
): FormDefinition<Flat<Values<M, Name>>>
export function form<Fields extends Readonly<Record<string, AnyField>>>(
  fields: Fields,
  options?: NoInfer<FormOptions<{ [Name in keyof Fields]: LooseValue<Fields[Name]> }>>,
): FormDefinition<{ -readonly [Name in keyof Fields]: LooseValue<Fields[Name]> }>
export function form(source: object, second?: object, third?: object): unknown {
  if (!(source instanceof Model)) return new FormDefinition(source, Object.keys(source), second)
  if (Array.isArray(second)) return new FormDefinition(source, second, third)
  throw invalidForm(`A form for "${source.name}" must list its fields.`, "Write form(Model, ['title', 'body']).")
}
