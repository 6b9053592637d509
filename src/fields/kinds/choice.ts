import { PurlinError } from '../../core/errors.ts'
import { sentenceCase } from '../../core/names.ts'
import { type Choice, type Kind, type Refusal, refuse } from '../kind.ts'

/** The values to choose from: a list, or each value with its label. Unlike an object, a map keeps numbers in the order given. */
export type ChoiceList<Value extends string> =
  readonly Value[] | Readonly<Record<Value, string>> | ReadonlyMap<Value, string>

// The column's width does not follow the longest choice, so that adding a choice needs no migration.
const LONGEST_CHOICE = 100

export function choiceLabel(value: string): string {
  return /^[a-z][\w-]*$/.test(value) ? sentenceCase(value) : value
}

function listChoices(list: ChoiceList<string>): Choice[] {
  const choices: Choice[] = Array.isArray(list)
    ? list.map((value: string) => ({ value, label: choiceLabel(value) }))
    : (list instanceof Map ? [...list] : Object.entries(list)).map(([value, label]) => ({ value, label }))
  const values = choices.map(({ value }) => value)
  const isUsable = (value: string): boolean => typeof value === 'string' && !!value && value.length <= LONGEST_CHOICE
  if (values.length === 0 || !values.every(isUsable) || new Set(values).size < values.length) {
    throw new PurlinError('invalid_field', `${JSON.stringify(values)} is not a usable list of choices.`, {
      fix: `Give one or more different texts of 1 to ${LONGEST_CHOICE} characters.`,
    })
  }
  return choices
}

export function choiceKind<Value extends string>(list: ChoiceList<Value>): Kind<Value> {
  const choices = listChoices(list)
  const offered = new Set<unknown>(choices.map(({ value }) => value))
  const accept = (value: unknown): Value | Refusal =>
    offered.has(value) ? (value as Value) : refuse('Choose one of the options.', undefined, 'choice')
  return {
    name: 'choice',
    column: { type: 'text', max: LONGEST_CHOICE },
    limits: { choices },
    accept,
    limit: () => undefined,
    parse: accept,
    format: (value) => value,
  }
}

export function choicesKind<Value extends string>(list: ChoiceList<Value>): Kind<Value[]> {
  const choices = listChoices(list)
  const offered = choices.map(({ value }) => value as Value)
  // A set has one spelling: the declared order, without repeats.
  const accept = (values: unknown): Value[] | Refusal =>
    Array.isArray(values) && values.every((value) => offered.includes(value))
      ? offered.filter((value) => values.includes(value))
      : refuse('Choose from the options.', undefined, 'choice')
  return {
    name: 'choices',
    column: { type: 'json' },
    limits: { choices },
    accept,
    limit: () => undefined,
    parse: (text) => accept(text.split(',').map((value) => value.trim())),
    format: (values) => values.join(','),
  }
}
