import type { Choice } from '../../fields/kind.ts'
import type { Context } from '../../http/context.ts'
import { type Child, ViewNode } from '../../view/node.ts'
import { pickedChoices } from '../choices.ts'
import { further, input, labelled, type Slot } from './slot.ts'

/** A row may hold what is not on offer, and saving the form must not change that. */
async function withUnlisted({ entry, offer, texts, choices }: Slot, ctx: Context): Promise<Choice[]> {
  const mayHoldOthers = entry.target || entry.options || (entry.multiple && !offer)
  const unlisted = mayHoldOthers ? texts.filter((text) => !choices.some(({ value }) => value === text)) : []
  return [...(await pickedChoices(entry, offer, unlisted, ctx)), ...choices]
}

function noneText({ entry: { none } }: Slot, ctx: Context): string {
  return none === undefined ? ctx.t('None') : ctx.t(none)
}

export function checkbox({ texts, attributes }: Slot): Child {
  return input('checkbox', { value: 'true', checked: texts.length > 0, ...attributes })
}

export async function select(slot: Slot, ctx: Context): Promise<Child> {
  const { texts, required, attributes } = slot
  const { multiple } = slot.entry
  const choices = await withUnlisted(slot, ctx)
  const isPicked = choices.some(({ value }) => texts.includes(value))
  const blank =
    multiple || (attributes.required && isPicked)
      ? []
      : [{ value: '', label: required ? ctx.t('Choose…') : noneText(slot, ctx) }]
  const children = [...blank, ...choices].map(({ value, label }) => (
    <option value={value} selected={value === '' ? !isPicked : texts.includes(value)}>
      {label}
    </option>
  ))
  return new ViewNode('select', {
    multiple,
    size: multiple ? Math.min(Math.max(choices.length, 2), 8) : undefined,
    ...attributes,
    children,
  })
}

/** Radio buttons, or checkboxes where several may be picked. */
export function optionBoxes(slot: Slot, choices: readonly Choice[], ctx: Context, hasFirst = true): Child {
  const { texts, required, attributes } = slot
  const { multiple } = slot.entry
  const options = multiple || required ? choices : [...choices, { value: '', label: noneText(slot, ctx) }]
  return options.map(({ value, label }, at) => {
    const checked = value === '' ? !texts.some(Boolean) : texts.includes(value)
    const own = {
      value,
      checked,
      ...(at === 0 && hasFirst ? attributes : further(slot)),
      required: attributes.required && !multiple,
    }
    return labelled(label, input(multiple ? 'checkbox' : 'radio', own), 'option')
  })
}

export async function boxes(slot: Slot, ctx: Context): Promise<Child> {
  const choices = await withUnlisted(slot, ctx)
  if (choices.length === 0)
    return (
      <p class="help" id={slot.attributes.id}>
        {ctx.t('There is nothing to choose from.')}
      </p>
    )
  return <div class="options">{optionBoxes(slot, choices, ctx)}</div>
}
