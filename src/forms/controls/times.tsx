import { allZones } from '../../core/time-zone.ts'
import { WEEKDAYS } from '../../fields/everyday.ts'
import { Refusal } from '../../fields/kind.ts'
import type { Context } from '../../http/context.ts'
import { firstWeekday } from '../../i18n/tags.ts'
import type { Child, Props } from '../../view/node.ts'
import { textsOf } from '../texts.ts'
import { offsetText, typedMoments } from '../typed.ts'
import { boxes, select } from './lists.tsx'
import { further, input, labelled, type Slot } from './slot.ts'

const ISO = /^(?:\d{4}-\d\d-\d\d)?T?(?:\d\d:\d\d(?::\d\d)?)?$/
const A_MONDAY = Date.UTC(2024, 0, 1)

/** The browser shows it in the visitor's own way, and sends it in ISO form. It would empty one that holds anything else. */
function native(
  type: string,
  value: string | undefined,
  bounds: readonly (string | undefined)[],
  attributes: Props,
): Child {
  const [min, max] = bounds
  const step = [value, min].some((text) => /\d\d:\d\d:\d\d/.test(text ?? '')) ? 1 : undefined
  return ISO.test(value ?? '')
    ? input(type, { value, min, max, step, ...attributes })
    : input('text', { value, ...attributes })
}

export function clock(type: string): (slot: Slot) => Child {
  return ({ entry, field, texts, attributes, shown }) => {
    const { min, max } = field.kind.limits
    return native(
      type,
      texts[0],
      [min, max].map((bound) => textsOf(entry, bound, shown.reader)[0]),
      attributes,
    )
  }
}

/** In the hour that comes twice when the clocks go back, it also asks which of the two is meant. */
export function dateTime(slot: Slot, ctx: Context): Child {
  const { texts, path, shown } = slot
  const { timeZone, locale } = shown.reader
  const moments = typedMoments(texts[0] ?? '', shown.reader)
  const twins = moments instanceof Refusal || moments.length < 2 ? [] : moments
  const choices = twins.map((moment, at) => {
    const value = offsetText(moment, timeZone)
    const time = new Intl.DateTimeFormat(locale, { timeZone, timeStyle: 'long' }).format(moment)
    const label =
      at === 0
        ? ctx.t('Before the clocks go back: {time}', { time })
        : ctx.t('After the clocks go back: {time}', { time })
    return labelled(label, input('radio', { name: path, value, checked: texts[1] === value }), 'option')
  })
  return [clock('datetime-local')(slot), choices]
}

export function dateRange(slot: Slot, ctx: Context): Child {
  const { min, max } = slot.field.kind.limits
  const bounds = [min, max] as (string | undefined)[]
  return (
    <div class="parts">
      {labelled(ctx.t('From'), native('date', slot.texts[0], bounds, slot.attributes), 'part')}
      {labelled(ctx.t('Until'), native('date', slot.texts[1], bounds, further(slot)), 'part')}
    </div>
  )
}

/** The days by their names in the visitor's language, from the one that their week begins with. */
export function weekday(slot: Slot, ctx: Context): Promise<Child> {
  const first = firstWeekday(slot.shown.reader.locale)
  const names = new Intl.DateTimeFormat(ctx.locale, { weekday: 'long', timeZone: 'UTC' })
  const days = WEEKDAYS.map((value, at) => ({ value, label: names.format(A_MONDAY + at * 86_400_000) }))
  const week = [...days.slice(first - 1), ...days.slice(0, first - 1)]
  const choices = week.filter(({ value }) => slot.choices.some((choice) => choice.value === value))
  return (slot.entry.multiple ? boxes : select)({ ...slot, choices }, ctx)
}

export function timeZone(slot: Slot, ctx: Context): Promise<Child> {
  const zones = slot.entry.options ? [] : [...new Set([...allZones(), ...slot.texts.filter(Boolean)])]
  const choices = [...slot.choices, ...zones.map((value) => ({ value, label: value.replaceAll('_', ' ') }))]
  return select({ ...slot, choices }, ctx)
}
