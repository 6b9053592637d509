import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { choicesOf } from './choices.ts'
import { Boxes, isRequired, Select, TextInput } from './inputs.tsx'
import { shownOf } from './shown.ts'
import type { FormState } from './state.ts'

const LISTS = ['select', 'radios', 'checkboxes']

export interface ControlProps<Name extends string> {
  readonly of: FormState<Name>
  readonly name: NoInfer<Name>
}

/** One field of a form, with its label, hint and error. It shows nothing to a visitor who may not write the field. */
export async function Control<Name extends string>({ of, name }: ControlProps<Name>, ctx: Context): Promise<Child> {
  const shown = await shownOf(of, ctx)
  const entry = shown.entries.find((candidate) => candidate.name === name)
  if (!entry) return null
  const { control, field } = entry
  const texts = shown.texts[name] ?? []
  if (control === 'hidden') return <input type="hidden" name={name} value={texts.at(-1)} />

  const id = `${shown.id}-${name}`
  const keepsSecret = field.settings.secret && shown.basis !== undefined
  const help = [
    entry.help && ctx.t(entry.help),
    keepsSecret && ctx.t('Leave this empty to keep it as it is.'),
    control === 'datetime-local' && ctx.t('In UTC.'),
  ]
    .filter(Boolean)
    .join(' ')
  const error = shown.problems.flatMap((problem) => (problem.field === name ? ctx.t(problem.message) : [])).join(' ')
  const required = isRequired(entry) && !keepsSecret
  const attributes = {
    id,
    name,
    required,
    'aria-invalid': error ? true : undefined,
    'aria-describedby': [help && `${id}-help`, error && `${id}-error`].filter(Boolean).join(' ') || undefined,
    ...entry.attributes,
  }

  const label = [ctx.t(entry.label), required && <span class="required" aria-hidden="true" />]
  const notes = [
    help && (
      <p class="help" id={`${id}-help`}>
        {help}
      </p>
    ),
    error && (
      <p class="error" id={`${id}-error`}>
        {error}
      </p>
    ),
  ]
  const choices = LISTS.includes(control) ? await choicesOf(entry, ctx) : undefined
  if (choices && control !== 'select') {
    return (
      <fieldset class="field">
        <legend>{label}</legend>
        <Boxes entry={entry} texts={texts} attributes={attributes} choices={choices} />
        {notes}
      </fieldset>
    )
  }
  const input = choices ? (
    <Select entry={entry} texts={texts} attributes={attributes} choices={choices} />
  ) : (
    <TextInput
      entry={LISTS.includes(control) ? { ...entry, control: 'text' } : entry}
      texts={texts}
      attributes={attributes}
    />
  )
  const isBox = control === 'checkbox'
  return (
    <div class="field">
      <label for={id} class={isBox ? 'option' : undefined}>
        {isBox && input}
        {label}
      </label>
      {!isBox && input}
      {notes}
    </div>
  )
}
