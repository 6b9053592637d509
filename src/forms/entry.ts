import { PurlinError } from '../core/errors.ts'
import { sentenceCase } from '../core/names.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import { keepsEmptyText } from '../fields/check.ts'
import type { Kind, KindName } from '../fields/kind.ts'
import { isList } from '../fields/kinds/list.ts'
import type { AnyField } from '../fields/value-field.ts'
import type { AnyModel } from '../model/model.ts'
import { CONTROL_OPTIONS, type ControlOptions, RULES } from './control-options.ts'

/** One field of one form. */
export interface Entry extends ControlOptions {
  readonly name: string
  readonly field: AnyField
  readonly label: string
  readonly control: string
  /** Whether the control was asked for, rather than chosen to suit the field. */
  readonly isChosen: boolean
  /** Whether its value is a list of options. */
  readonly multiple: boolean
  /** The model whose rows it points at. */
  readonly target: AnyModel | undefined
}

const USUAL_CONTROLS: Partial<Record<KindName, string>> = {
  longText: 'textarea',
  json: 'textarea',
  bytes: 'textarea',
  email: 'email',
  url: 'url',
  integer: 'number',
  bigint: 'number',
  float: 'number',
  decimal: 'number',
  date: 'date',
  time: 'time',
  instant: 'dateTime',
  dateRange: 'dateRange',
  boolean: 'checkbox',
  choice: 'select',
  choices: 'checkboxes',
  list: 'checkboxes',
  file: 'file',
  translated: 'translated',
}

function usualControl({ kind, settings }: AnyField, hasOptions: boolean): string {
  if (hasOptions && kind.name !== 'choices' && kind.name !== 'list') return 'select'
  // Boxes would have nothing to show.
  if (isList(kind) && !hasOptions && !kind.item.limits.choices) return 'textarea'
  // A box cannot be left undecided.
  if (kind.name === 'boolean' && settings.optional) return 'select'
  return settings.secret && kind.name === 'text' ? 'password' : (USUAL_CONTROLS[kind.name] ?? 'text')
}

/** `declared` is the field's name in its model, which for a ref has no `Id`. */
export function entryOf(
  name: string,
  declared: string,
  field: AnyField,
  options: ControlOptions = {},
  target = field.settings.reference?.target as AnyModel | undefined,
): Entry {
  refuseUnknownOptions(`The control "${name}"`, options, CONTROL_OPTIONS)
  refuseUnknownOptions(`The messages of "${name}"`, options.messages ?? {}, RULES)
  const { settings, kind } = field
  const chosen = options.control ?? settings.control
  return {
    ...options,
    name,
    field,
    label: options.label ?? settings.label ?? sentenceCase(declared),
    help: options.help ?? settings.help,
    control: chosen ?? usualControl(field, Boolean(target ?? options.options)),
    isChosen: chosen !== undefined,
    multiple: kind.name === 'choices' || kind.name === 'list',
    target,
  }
}

/** What stands between the items of a list that is typed. Undefined for one that is picked, and for a single value. */
export function separatorOf({ multiple, control }: Entry): string | undefined {
  if (!multiple) return undefined
  return control === 'textarea' ? '\n' : control === 'text' ? ', ' : undefined
}

/** The kind of one of its options. */
export function optionKind({ field: { kind } }: Entry): Pick<Kind, 'parse' | 'format' | 'limits'> {
  if (isList(kind)) return kind.item
  return kind.name === 'choices' ? { parse: (text) => text, format: String, limits: kind.limits } : kind
}

export function isRequired({ field, control, multiple, min }: Entry): boolean {
  if (multiple) return Number(min ?? field.kind.limits.min ?? 0) > 0
  const isNeverEmpty = control === 'checkbox' || (field.kind.name === 'file' && Array.isArray(field.settings.default))
  return !field.settings.optional && !(keepsEmptyText(field) && field.kind.name !== 'json') && !isNeverEmpty
}

export function invalidForm(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_form', problem, { fix })
}
