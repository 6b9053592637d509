import { Invalid, type Problem } from '../core/errors.ts'
import { message } from '../core/message.ts'
import type { Flat } from '../core/objects.ts'
import { checkValue, defaultValue, runValidators } from './check.ts'
import { Refusal } from './kind.ts'
import type { Json } from './kinds/json.ts'
import type { AnyField, FieldValue, TraitsOf } from './value-field.ts'

/** Fields by name, which together describe a job's payload or a group of settings. */
export type Fields = Readonly<Record<string, AnyField>>

/** The value of each of these fields, by name. */
export type ValuesOf<F> = { readonly [Name in keyof F]: FieldValue<F[Name]> }

type Omissible<F> = {
  [Name in keyof F]: Extract<TraitsOf<F[Name]>, 'optional' | 'default'> extends never ? never : Name
}[keyof F]

/** The values, of which those with a default or `optional()` may be left out. */
export type InputOf<F> = Flat<
  Omit<ValuesOf<F>, Omissible<F>> & { readonly [Name in Omissible<F>]?: FieldValue<F[Name]> | undefined }
>

/** Checks the values of `names` (default: all fields, with their defaults), and throws `Invalid` with every problem. */
export async function checkRecord(
  fields: Fields,
  given: Readonly<Record<string, unknown>>,
  subject: string,
  names = Object.keys(fields),
): Promise<Record<string, unknown>> {
  const values: Record<string, unknown> = {}
  const problems: Problem[] = Object.keys(given)
    .filter((name) => !Object.hasOwn(fields, name))
    .map((field) => ({ field, message: message('There is no such field.') }))
  for (const [name, field] of Object.entries(fields).filter(([name]) => names.includes(name))) {
    const value = checkValue(field, given[name] === undefined ? defaultValue(field) : given[name])
    const complaint = value instanceof Refusal ? value.message : await runValidators(field, value)
    if (complaint) problems.push({ field: name, message: complaint })
    else values[name] = value
  }
  if (problems.length > 0) throw new Invalid(problems, subject)
  return values
}

function isTextInJson({ kind }: AnyField): boolean {
  return kind.name === 'instant' || kind.name === 'bigint' || kind.name === 'bytes'
}

/** A checked value as JSON can hold it. */
export function toJson(field: AnyField, value: unknown): Json {
  return (value !== null && isTextInJson(field) ? field.kind.format(value) : value) as Json
}

/** The reverse of `toJson`. What cannot be read comes back as it is, for `checkValue` to refuse. */
export function fromJson(field: AnyField, json: unknown): unknown {
  const value = typeof json === 'string' && isTextInJson(field) ? field.kind.parse(json) : json
  return value instanceof Refusal ? json : value
}
