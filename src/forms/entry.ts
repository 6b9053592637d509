import { PurlinError } from '../core/errors.ts'
import { sentenceCase } from '../core/names.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import { suggest } from '../core/suggest.ts'
import type { KindName } from '../fields/kind.ts'
import type { AnyField } from '../fields/value-field.ts'

// biome-ignore format: a list of words
const CONTROL_NAMES = [
  'text', 'textarea', 'password', 'hidden', 'email', 'url', 'number', 'date', 'time', 'datetime-local',
  'checkbox', 'checkboxes', 'select', 'radios',
] as const

export type ControlName = (typeof CONTROL_NAMES)[number]

/** How one form shows a field. */
export interface ControlOptions {
  readonly label?: string
  readonly help?: string
  /** Default: the one that suits the field. */
  readonly control?: ControlName
  /** Further attributes of the control, such as `autocomplete` or `placeholder`. */
  readonly attributes?: Readonly<Record<string, string | number | boolean>>
}

/** One field of one form. */
export interface Entry {
  readonly name: string
  readonly field: AnyField
  readonly label: string
  readonly help: string | undefined
  readonly control: ControlName
  readonly attributes: NonNullable<ControlOptions['attributes']>
}

const USUAL_CONTROLS: Partial<Record<KindName, ControlName>> = {
  longText: 'textarea',
  json: 'textarea',
  bytes: 'textarea',
  email: 'email',
  url: 'url',
  integer: 'number',
  float: 'number',
  date: 'date',
  time: 'time',
  instant: 'datetime-local',
  boolean: 'checkbox',
  choice: 'select',
  choices: 'checkboxes',
}

function usualControl({ kind, settings }: AnyField): ControlName {
  // A box cannot be left undecided.
  if (settings.reference || (kind.name === 'boolean' && settings.optional)) return 'select'
  return settings.secret && kind.name === 'text' ? 'password' : (USUAL_CONTROLS[kind.name] ?? 'text')
}

/** `declared` is the field's name in its model, which for a ref has no `Id`. */
export function entryOf(name: string, declared: string, field: AnyField, options: ControlOptions = {}): Entry {
  refuseUnknownOptions(`The control "${name}"`, options, ['label', 'help', 'control', 'attributes'])
  const {
    label = field.settings.label ?? sentenceCase(declared),
    help = field.settings.help,
    control = usualControl(field),
    attributes = {},
  } = options
  if (!CONTROL_NAMES.includes(control))
    throw invalidForm(`There is no control "${control}".`, suggest(control, CONTROL_NAMES))
  return { name, field, label, help, control, attributes }
}

export function invalidForm(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_form', problem, { fix })
}
