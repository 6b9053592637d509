import { PurlinError } from '../../core/errors.ts'
import { pluralMessage } from '../../core/message.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { type Kind, Refusal, refuse } from '../kind.ts'
import type { Range } from './ordered.ts'

const MOST_ITEMS = 1000

export interface ListKind<Item = unknown> extends Kind<Item[]> {
  readonly item: Kind<Item>
}

export function isList(kind: Kind): kind is ListKind {
  return kind.name === 'list'
}

export function countRefusal(count: number, min: number, max: number): Refusal | undefined {
  if (count < min)
    return new Refusal(pluralMessage('Choose at least {n} option.', 'Choose at least {n} options.', min), 'min')
  if (count > max)
    return new Refusal(pluralMessage('Choose at most {n} option.', 'Choose at most {n} options.', max), 'max')
  return undefined
}

/** Different values of one kind, in the order given. */
export function listKind<Item>(item: Kind<Item>, range: Range<number>): ListKind<Item> {
  refuseUnknownOptions('field.list()', range, ['min', 'max'])
  const { min = 0, max = MOST_ITEMS } = range
  const accept = (values: unknown): Item[] | Refusal => {
    if (!Array.isArray(values)) return refuse('Choose from the options.')
    const items = Array.from(values, (value) => item.accept(value))
    return items.find((one) => one instanceof Refusal) ?? [...new Set(items as Item[])]
  }
  return {
    name: 'list',
    column: { type: 'json' },
    limits: { min, max },
    item,
    accept,
    limit: (items) => countRefusal(items.length, min, max) ?? items.map(item.limit).find(Boolean),
    parse(text) {
      const items = text.split(',').map(item.parse)
      return items.find((one) => one instanceof Refusal) ?? accept(items)
    },
    format: (items) => items.map(item.format).join(','),
  }
}

/** A stored list is JSON, which gives back only texts and numbers as they were. */
export function refuseUnlistable({ name, column }: Kind): void {
  if (!['bigint', 'instant', 'bytes', 'json', 'boolean'].includes(column.type)) return
  throw new PurlinError('invalid_field', `field.list() cannot hold values of field.${name}().`, {
    fix: 'Use a kind whose values are texts or numbers, or a model of its own.',
  })
}
