import { PurlinError } from '../core/errors.ts'
import type { ColumnShape, Literal } from '../sql/ddl.ts'
import { typeOf } from './layout.ts'
import { readLiteral } from './values.ts'

/** Puts questions to a person. Without one, a migration that needs an answer stops and names the flag that gives it. */
export interface Prompts {
  confirm(question: string): Promise<boolean>
  /** Gives a line of text, which may be empty. */
  ask(question: string): Promise<string>
}

/** The answers to what a migration may ask as it runs. */
export interface Decisions {
  /** Lets steps drop or cut the data that they find. */
  readonly allowDataLoss?: boolean | undefined
  /** Values for the existing rows in required columns, as text, by `table.column`. */
  readonly fill?: Readonly<Record<string, string>> | undefined
  readonly prompts?: Prompts | undefined
}

export function rowCount(count: number): string {
  return `${count} ${count === 1 ? 'row' : 'rows'}`
}

/** `loss` is a sentence that says what would go, and from how many rows. */
export async function obtainConsent(
  { allowDataLoss, prompts }: Decisions,
  loss: string,
  command: string,
): Promise<void> {
  if (allowDataLoss || (await prompts?.confirm(`${loss} Go ahead?`))) return
  throw new PurlinError('consent_needed', loss, { fix: `To consent, run: ${command} --allow-data-loss` })
}

export async function obtainFill(
  { fill, prompts }: Decisions,
  table: string,
  column: ColumnShape,
  rows: number,
  command: string,
): Promise<Literal> {
  const place = `${table}.${column.name}`
  const need = `${place} is required, and would be empty in ${rowCount(rows)}.`
  const text = fill?.[place] ?? ((await prompts?.ask(`${need} Value (${typeOf(column)}):`)) || undefined)
  if (text !== undefined) return readLiteral(text, column, place)
  throw new PurlinError('value_needed', need, { fix: `To give a value, run: ${command} --fill ${place}=VALUE` })
}
