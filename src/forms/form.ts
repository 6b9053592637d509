import type { Awaitable } from '../core/awaitable.ts'
import type { Message } from '../core/message.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { Context, Result } from '../http/context.ts'
import { type AnyModel, Model } from '../model/model.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { ControlOptions, GroupOptions } from './control-options.ts'
import { invalidForm } from './entry.ts'
import { type Declared, FormShape, type ShapeOptions, withOptions } from './shape.ts'
import { FormState } from './state.ts'
import { type Handlers, type Submitting, submit } from './submit.ts'
import type {
  EditedRow,
  Item,
  LooseFields,
  LooseGroupName,
  LooseValues,
  ModelGroupName,
  ModelValues,
  PathIn,
  Started,
} from './value-types.ts'

type RowOf<Rows> = Rows extends readonly (infer Row)[] ? Row : never

export interface FormOptions<V, Groups = never, Button extends string = never>
  extends ShapeOptions<NoInfer<keyof V & string>, Button> {
  /** Labels, controls, options, messages and further rules, by field. */
  readonly controls?: NoInfer<{
    readonly [Name in keyof V]?: Name extends Groups ? GroupOptions<RowOf<V[Name]>> : ControlOptions<V[Name]>
  }>
  /** Checks the values together, once each is right by itself. Gives a message, messages by field, or nothing. */
  validate?(
    values: NoInfer<V>,
    ctx: Context,
    sent: { readonly button: NoInfer<Button> },
  ): Awaitable<string | { readonly [Name in NoInfer<PathIn<V, Groups>>]?: string | Message | false } | undefined>
  /** Runs `valid` each time the form is sent, and outside a transaction. For a form that is harmless to repeat. */
  readonly repeatable?: boolean
  /** The connection of the transaction that `valid` runs in. Default: that of its model, or else `main`. */
  readonly connection?: string
}

export type AnyFormOptions = FormOptions<AnyRow, never, string>

const OPTIONS = [
  'name',
  'controls',
  'sections',
  'buttons',
  'bots',
  'validate',
  'repeatable',
  'connection',
] satisfies (keyof AnyFormOptions)[]

/** A form's fields and rules. It holds no state, so one serves every request. Made by `form()`. */
export class FormDefinition<V, Groups = never, Button = never, Row = Started<V, Groups>> {
  readonly #shape: FormShape
  readonly #options: AnyFormOptions

  /** @internal */
  constructor(model: AnyModel | undefined, declared: readonly Declared[], options: AnyFormOptions = {}) {
    refuseUnknownOptions('A form', options, OPTIONS)
    this.#shape = new FormShape(model, withOptions(declared, options.controls), options)
    this.#options = options
  }

  /** The form for something new: these values, and the fields' defaults for the rest. */
  blank(values?: Started<V, Groups>): FormState<PathIn<V, Groups>> {
    return new FormState(this.#shape, { is: 'blank', values: { ...values } })
  }

  /** The form for a row. What others change in the meantime is kept, or shown as a conflict. */
  edit(row: Row): FormState<PathIn<V, Groups>> {
    return new FormState(this.#shape, { is: 'edit', values: row as AnyRow })
  }

  /** Whether the request is a submission of this form, and not of another on the same page. */
  async wasSent(ctx: Context): Promise<boolean> {
    return ctx.body.isForm && (await ctx.body.peek()).get('_form') === this.#shape.name
  }

  /** Reads and checks what was sent. `valid` runs in a transaction, and only once however often the form is sent. */
  submit(ctx: Context, handlers: Handlers<V, FormState<PathIn<V, Groups>>, Button>): Promise<Result> {
    refuseUnknownOptions('submit()', handlers, ['valid', 'invalid', 'unchecked'])
    const { validate, repeatable = false, connection } = this.#options
    return submit(this.#shape, ctx, { ...handlers, validate, repeatable, connection } as Submitting)
  }
}

function looseFields(fields: object): Declared[] {
  return Object.entries(fields).map(([name, field]) =>
    Array.isArray(field) ? { name, rows: looseFields(field[0] ?? {}) } : { name, field: field ?? {} },
  )
}

function modelFields(items: readonly unknown[]): Declared[] {
  return items.flatMap((item): Declared[] =>
    typeof item === 'string'
      ? [{ name: item }]
      : Object.entries(item ?? {}).map(([name, rows]) => ({ name, rows: modelFields([rows].flat()) })),
  )
}

/**
 * Declares a form, from some fields of a model or from fields of its own.
 *
 * @example
 * form(Order, ['customerId', 'tags', { lines: ['productId', 'quantity'] }])
 * form({ email: field.email(), guests: [{ name: field.text() }] })
 */
export function form<M extends AnyModel, const I extends Item<M>, Button extends string = never>(
  model: M,
  fields: readonly I[],
  options?: FormOptions<NoInfer<ModelValues<M, I>>, NoInfer<ModelGroupName<I>>, Button>,
): FormDefinition<ModelValues<M, I>, ModelGroupName<I>, Button, EditedRow<M, I>>
export function form<Fields extends LooseFields, Button extends string = never>(
  fields: Fields,
  options?: FormOptions<NoInfer<LooseValues<Fields>>, NoInfer<LooseGroupName<Fields>>, Button>,
): FormDefinition<LooseValues<Fields>, LooseGroupName<Fields>, Button>
export function form(source: object, second?: object, third?: object): unknown {
  if (!(source instanceof Model)) return new FormDefinition(undefined, looseFields(source), second)
  if (Array.isArray(second)) return new FormDefinition(source, modelFields(second), third)
  throw invalidForm(`A form for "${source.name}" must list its fields.`, "Write form(Model, ['title', 'body']).")
}
