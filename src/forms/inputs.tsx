import { keepsEmptyText } from '../fields/check.ts'
import type { Choice } from '../fields/kind.ts'
import type { Context } from '../http/context.ts'
import { type Child, type Props, ViewNode } from '../view/node.ts'
import type { Entry } from './entry.ts'
import { type Texts, textsOf } from './texts.ts'

export interface InputProps {
  readonly entry: Entry
  readonly texts: Texts
  /** Those that every control has: its id, its name and its ties to its hint and its error. */
  readonly attributes: Props
}

export function isRequired({ field, control }: Entry): boolean {
  return !field.settings.optional && !keepsEmptyText(field) && control !== 'checkbox' && control !== 'checkboxes'
}

/** The field's limits in the browser's words, so that most mistakes are caught before the form is sent. */
function limitsOf(entry: Entry): Props {
  const { kind } = entry.field
  const { min, max } = kind.limits
  if (kind.column.type === 'text') {
    // A browser counts an emoji as two characters, and would cut a pasted text short without a word.
    return { minlength: min || undefined }
  }
  if (kind.name === 'decimal') return { inputmode: 'decimal' }
  if (!['number', 'date', 'time', 'datetime-local'].includes(entry.control)) return {}
  const [least, most] = [min, max].map((bound) => textsOf(entry, bound)[0])
  return { min: least, max: most, step: kind.name === 'integer' || kind.name === 'date' ? undefined : 'any' }
}

export function TextInput({ entry, texts, attributes }: InputProps): Child {
  const value = texts.at(-1)
  const all = { ...limitsOf(entry), ...attributes }
  if (entry.control === 'textarea') return new ViewNode('textarea', { rows: 6, ...all, children: value })
  if (entry.control === 'checkbox')
    return new ViewNode('input', { type: 'checkbox', value: 'true', checked: value !== undefined, ...attributes })
  return new ViewNode('input', { type: entry.control, value, ...all })
}

export function Select(
  { entry, texts, attributes, choices }: InputProps & { choices: readonly Choice[] },
  ctx: Context,
): Child {
  const value = texts.at(-1) ?? ''
  // A ref may point at a row that this visitor cannot see, and saving the form must not change that.
  const isUnlisted = value !== '' && entry.field.settings.reference && !choices.some((choice) => choice.value === value)
  const options = [
    ...(isRequired(entry) && value !== ''
      ? []
      : [{ value: '', label: isRequired(entry) ? ctx.t('Choose…') : ctx.t('None') }]),
    ...(isUnlisted ? [{ value, label: `#${value}` }] : []),
    ...choices,
  ]
  const children = options.map((option) => (
    <option value={option.value} selected={option.value === value}>
      {option.label}
    </option>
  ))
  return new ViewNode('select', { ...attributes, children })
}

export function Boxes(
  { entry, texts, attributes, choices }: InputProps & { choices: readonly Choice[] },
  ctx: Context,
): Child {
  const type = entry.control === 'radios' ? 'radio' : 'checkbox'
  const options = type === 'radio' && !isRequired(entry) ? [...choices, { value: '', label: ctx.t('None') }] : choices
  return options.map(({ value, label }, at) => {
    const checked = texts.includes(value) || (value === '' && texts.length === 0)
    const id = at === 0 ? attributes.id : undefined
    return (
      // biome-ignore lint/a11y/noLabelWithoutControl: the input inside is made without TSX, to take any attributes
      <label class="option">
        {new ViewNode('input', { type, value, checked, ...attributes, id })}
        {label}
      </label>
    )
  })
}
