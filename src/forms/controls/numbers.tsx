import type { Context } from '../../http/context.ts'
import type { Child } from '../../view/node.ts'
import { invalidForm } from '../entry.ts'
import { spoken } from '../texts.ts'
import { currencySigns } from '../typed.ts'
import { numberLimits } from './limits.ts'
import { input, labelled, type Slot } from './slot.ts'

/** A browser's own number input follows the browser's language, not the page's, and may drop a comma without a word. */
export function number(slot: Slot, ctx: Context): Child {
  const { field, texts, attributes } = slot
  const { kind } = field
  const { min, max } = kind.limits
  const [value] = texts
  if (kind.name === 'integer' && /^-?\d*$/.test(value ?? '')) return input('number', { value, min, max, ...attributes })
  // The keypad for decimals has no minus sign on some phones.
  const inputmode = min !== undefined && Number(min) >= 0 ? 'decimal' : undefined
  return input('text', {
    class: 'number',
    value,
    inputmode,
    pattern: '.*\\p{Nd}.*',
    ...numberLimits(slot, ctx),
    ...attributes,
  })
}

export function money(slot: Slot, ctx: Context): Child {
  const { currency } = slot.field.settings
  return (
    <div class="amount">
      {number(slot, ctx)}
      {currency && <span>{currencySigns(currency, slot.shown.reader.locale)[1]}</span>}
    </div>
  )
}

/** A slider and a colour always have a value, so an optional one needs a box to say that it has none. */
function noneBox({ required, texts, path }: Slot, ctx: Context): Child {
  return (
    !required && labelled(ctx.t('None'), input('checkbox', { name: path, value: '', checked: !texts.at(-1) }), 'option')
  )
}

export function range(slot: Slot, ctx: Context): Child {
  const { entry, field, texts, attributes, shown } = slot
  const { limits, column } = field.kind
  const { min, max } = limits
  if (min === undefined || max === undefined)
    throw invalidForm(`The range "${entry.name}" needs a field with min and max.`)
  const step =
    column.type === 'decimal' ? (10 ** -column.scale).toFixed(column.scale) : column.type === 'float' ? 'any' : 1
  const value = texts[0] || min
  return [
    <div class="slider">
      <span aria-hidden="true">{spoken(entry, min, shown.reader)}</span>
      {input('range', { value, min, max, step, ...attributes, required: undefined })}
      <span aria-hidden="true">{spoken(entry, max, shown.reader)}</span>
      <output aria-hidden="true">{Number.isFinite(Number(value)) && ctx.format.number(Number(value))}</output>
    </div>,
    noneBox(slot, ctx),
  ]
}

export function color(slot: Slot, ctx: Context): Child {
  const own = { value: slot.texts[0] || '#000000', 'data-may-be-none': true, ...slot.attributes, required: undefined }
  return [input('color', own), noneBox(slot, ctx)]
}
