import type { Awaitable } from '../../core/awaitable.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import type { Choice } from '../../fields/kind.ts'
import type { AnyField } from '../../fields/value-field.ts'
import type { Context } from '../../http/context.ts'
import type { Child } from '../../view/node.ts'
import type { Reader } from '../conventions.ts'
import { siteOf } from '../site.ts'

// biome-ignore format: a list of words
export type ControlName =
  | 'text' | 'textarea' | 'password' | 'hidden' | 'email' | 'url' | 'number' | 'range' | 'money' | 'color' | 'translated'
  | 'checkbox' | 'checkboxes' | 'radios' | 'select' | 'picker'
  | 'date' | 'time' | 'dateTime' | 'dateRange' | 'weekday' | 'timeZone' | 'file'
  | (string & {})

/** What a control is given to show. */
export interface ControlInput {
  readonly field: AnyField
  /** In the visitor's language. */
  readonly label: string
  /** What it holds: the value as `show` wrote it, or else what the visitor sent. */
  readonly texts: readonly string[]
  /** What there is to choose from, if anything. */
  readonly choices: readonly Choice[]
  /** Spread these on the input. They name it, and tie it to its label, hint and error. */
  readonly attributes: { readonly id: string; readonly name: string; readonly required: boolean }
}

/** `label` puts a label above the input, `inline` beside it, and `legend` a fieldset around several. */
export type Frame = 'label' | 'inline' | 'legend' | 'none'

/** The field, and the language and zone in which a control shows and reads its texts. */
export type Conventions = Reader & { readonly field: AnyField }

/** A kind of form control. Made by `defineControl()`. */
export interface ControlDefinition<Value = unknown> {
  render(input: ControlInput, ctx: Context): Awaitable<Child>
  /** Default: `label`. */
  readonly frame?: Frame
  /** The texts for a value, one for each input of the control's name. Default: the field's plain spelling. */
  show?(value: Value, conventions: Conventions): readonly string[]
  /** The value in the texts, or null for none. It is then checked like any other. To refuse them, throw `Invalid`. */
  read?(texts: readonly string[], conventions: Conventions): Value | null
}

/**
 * Declares a control, to list under `controls` in `createApp` or a module.
 *
 * @example defineControl({ render: ({ attributes, texts }) => <input type="tel" value={texts[0]} {...attributes} /> })
 */
export function defineControl<Value>(definition: ControlDefinition<Value>): ControlDefinition {
  refuseUnknownOptions('A control', definition, ['render', 'frame', 'show', 'read'])
  return definition
}

/** The control that the app or a module has under this name. */
export function ownControl(ctx: Context, name: string): ControlDefinition | undefined {
  return siteOf(ctx).controls.get(name) as ControlDefinition | undefined
}

export function ownControlNames(ctx: Context): Iterable<string> {
  return siteOf(ctx).controls.keys()
}
