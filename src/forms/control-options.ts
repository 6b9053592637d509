import type { Awaitable } from '../core/awaitable.ts'
import type { Message } from '../core/message.ts'
import type { Rule } from '../fields/kind.ts'
import type { Context } from '../http/context.ts'
import type { AnyModel } from '../model/model.ts'
import type { ControlName } from './controls/definition.ts'

type OptionValue = string | number

/** Values, values with their labels, or labels by value. */
export type OptionList =
  readonly (OptionValue | { readonly value: OptionValue; readonly label: string })[] | Readonly<Record<string, string>>

/** A query, whatever its model. */
interface AnyQuery {
  exists(): Promise<boolean>
}

/** How one form shows and checks a field. */
export interface ControlOptions<Value = unknown> {
  readonly label?: string
  readonly help?: string
  /** Default: the one that suits the field. */
  readonly control?: ControlName
  /** Further attributes of the control, such as `autocomplete` or `placeholder`. */
  readonly attributes?: Readonly<Record<string, string | number | boolean>>
  /** What to choose from. For a relation, the function may give a query. Nothing else is accepted. */
  readonly options?: OptionList | ((ctx: Context) => Awaitable<AnyQuery | OptionList>)
  /** The text of the option that leaves an optional field empty. Default: "None". */
  readonly none?: string
  /** The fields that a picker searches. Default: the model's `display`. */
  readonly search?: readonly string[]
  /** The fewest and the most options that may be chosen. */
  readonly min?: number
  readonly max?: number
  /** Refuses a value that another row has in the field of this name: of the form's own model, or of the one given. */
  readonly unique?: true | AnyModel
  /** A check that needs the request. It runs last, on a value that is not empty. */
  validate?(value: NonNullable<Value>, ctx: Context): Awaitable<string | Message | false | undefined>
  /** Texts to show in place of Purlin's, by rule. They may hold `{min}` and `{max}`. */
  readonly messages?: Readonly<Partial<Record<Rule, string>>>
}

/** How one form shows a repeating group, or the rows of a `many` relation. */
export interface GroupOptions<Row = Record<string, unknown>> {
  readonly label?: string
  readonly help?: string
  /** The text of the button that adds a row. */
  readonly add?: string
  /** The fewest rows. Default: 0. */
  readonly min?: number
  /** The most rows. Default: 100. */
  readonly max?: number
  readonly controls?: { readonly [Name in keyof Row]?: ControlOptions<Row[Name]> }
}

// biome-ignore format: a list of words
export const CONTROL_OPTIONS = [
  'label', 'help', 'control', 'attributes', 'options', 'none', 'search', 'min', 'max', 'unique', 'validate', 'messages',
] satisfies (keyof ControlOptions)[]

export const GROUP_OPTIONS = ['label', 'help', 'add', 'min', 'max', 'controls'] satisfies (keyof GroupOptions)[]

export const RULES = [
  'required',
  'invalid',
  'min',
  'max',
  'pattern',
  'choice',
  'unique',
  'type',
  'count',
] satisfies Rule[]
