import type { Awaitable } from '../../core/awaitable.ts'
import type { Context } from '../../http/context.ts'
import type { Child } from '../../view/node.ts'
import type { Frame } from './definition.ts'
import { file } from './file.tsx'
import { boxes, checkbox, select } from './lists.tsx'
import { color, money, number, range } from './numbers.tsx'
import { picker } from './picker.tsx'
import type { Slot } from './slot.ts'
import { address, hidden, line, textarea, translated } from './text.ts'
import { clock, dateRange, dateTime, timeZone, weekday } from './times.tsx'

export interface BuiltIn {
  render(slot: Slot, ctx: Context): Awaitable<Child>
  readonly frame?: Frame | ((slot: Slot) => Frame)
}

/** The controls that show all their options at once. */
export const LISTS = ['select', 'radios', 'checkboxes', 'weekday', 'timeZone']

export const BUILT_IN: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries<BuiltIn>({
    text: { render: line('text') },
    password: { render: line('password') },
    email: { render: address },
    url: { render: address },
    textarea: { render: textarea },
    hidden: { render: hidden, frame: 'none' },
    translated: { render: translated, frame: 'legend' },
    number: { render: number },
    money: { render: money },
    range: { render: range },
    color: { render: color },
    checkbox: { render: checkbox, frame: 'inline' },
    checkboxes: { render: boxes, frame: 'legend' },
    radios: { render: boxes, frame: 'legend' },
    select: { render: select },
    picker: { render: picker, frame: 'legend' },
    date: { render: clock('date') },
    time: { render: clock('time') },
    dateTime: { render: dateTime },
    dateRange: { render: dateRange, frame: 'legend' },
    weekday: { render: weekday, frame: ({ entry }) => (entry.multiple ? 'legend' : 'label') },
    timeZone: { render: timeZone },
    file: { render: file },
  }),
)
