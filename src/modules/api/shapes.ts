import { PurlinError } from '../../core/errors.ts'
import { inEnglish, message } from '../../core/message.ts'
import { type Flat, isPlainObject } from '../../core/objects.ts'
import { checkValue, defaultValue, runValidators } from '../../fields/check.ts'
import { Refusal } from '../../fields/kind.ts'
import { isFile } from '../../fields/kinds/file.ts'
import { type AnyField, Field, type FieldValue } from '../../fields/value-field.ts'
import { type AnyModel, Model } from '../../model/model.ts'
import type { AnyRow, Row } from '../../model/row-types.ts'
import { NOT_A_LIST, NOT_AN_OBJECT } from './call.ts'
import { unknownField } from './input.ts'
import { badSetting } from './options.ts'
import { type Reader, valueToJson } from './values.ts'

/** JSON as a route declares it: a field, an object of shapes, or a list of one shape. A model stands for its row. */
export type Shape<Leaf = AnyField | AnyModel> = Leaf | readonly [Shape<Leaf>] | { readonly [name: string]: Shape<Leaf> }

/** The value that a shape describes. */
export type ShapeValue<S> = S extends AnyField
  ? FieldValue<S>
  : S extends AnyModel
    ? Row<S>
    : S extends readonly [infer Item]
      ? ShapeValue<Item>[]
      : Flat<{ -readonly [Name in keyof S]: ShapeValue<S[Name]> }>

type Leaves = { field: AnyField } | { model: AnyModel }

/** Tells the four sorts of shape apart. */
export function sortOf(shape: Shape): Leaves | { item: Shape } | { members: [string, Shape][] } {
  if (shape instanceof Field) return { field: shape }
  if (shape instanceof Model) return { model: shape }
  if (Array.isArray(shape) && shape.length === 1) return { item: shape[0] }
  if (isPlainObject(shape)) return { members: Object.entries(shape as Record<string, Shape>) }
  throw badSetting(
    `apiRoute() cannot have ${String(shape)} in its input or output.`,
    'Use a field such as field.text(), an object of fields, or a list of one, such as [field.text()].',
  )
}

export function modelsIn(shape: Shape | undefined): AnyModel[] {
  const sort = shape && sortOf(shape)
  if (!sort || 'field' in sort) return []
  if ('model' in sort) return [sort.model]
  return 'item' in sort ? modelsIn(sort.item) : sort.members.flatMap(([, inner]) => modelsIn(inner))
}

const pathTo = (path: string, name: string | number): string => (path ? `${path}.${name}` : String(name))

async function readField(reader: Reader, field: AnyField, json: unknown, path: string): Promise<unknown> {
  const usual = json === undefined ? (defaultValue(field) ?? (field.kind.name === 'choices' ? [] : null)) : undefined
  const given = json === undefined ? usual : reader.value(field, json, path)
  if (given === undefined) return undefined
  if (isFile(field.kind) && given !== null) {
    await reader.storeFiles()
    // After a problem no file is stored, so there is none to check.
    if (reader.hasProblems) return undefined
  }
  const value = checkValue(field, given)
  const complaint = value instanceof Refusal ? value.message : await runValidators(field, value)
  return complaint ? reader.refuse(path, complaint) : value
}

/** Checks JSON against a shape, and fills in the defaults. */
export async function readShape(reader: Reader, shape: Shape, json: unknown, path = ''): Promise<unknown> {
  const sort = sortOf(shape)
  if ('field' in sort) return readField(reader, sort.field, json, path)
  if (json === undefined) return reader.refuse(path, message('This field is required.'))
  if ('item' in sort) {
    if (!Array.isArray(json)) return reader.refuse(path, NOT_A_LIST)
    const items: unknown[] = []
    for (const [at, item] of json.entries()) items.push(await readShape(reader, sort.item, item, pathTo(path, at)))
    return items
  }
  if (!('members' in sort) || !isPlainObject(json)) return reader.refuse(path, NOT_AN_OBJECT)
  const names = sort.members.map(([name]) => name)
  for (const name of Object.keys(json))
    if (!names.includes(name)) reader.refuse(pathTo(path, name), unknownField(name, names))
  const values: AnyRow = {}
  for (const [name, inner] of sort.members)
    values[name] = await readShape(
      reader,
      inner,
      Object.hasOwn(json, name) ? json[name] : undefined,
      pathTo(path, name),
    )
  return values
}

/** The declared part of a value, as JSON. A value that breaks the declaration is the application's mistake. */
export function writeShape(
  shape: Shape,
  value: unknown,
  presentRow: (model: AnyModel, row: AnyRow) => unknown,
  basePath: string,
  path = 'output',
): unknown {
  const wrong = (cause: string): never => {
    const fix = 'Correct the value or the declaration.'
    throw new PurlinError('invalid_output', `A route gave a value that does not fit its ${path}. ${cause}`, { fix })
  }
  const sort = sortOf(shape)
  if ('field' in sort) {
    const { field } = sort
    if (value === null || value === undefined) return field.settings.optional ? null : wrong('It is empty.')
    const accepted = field.kind.accept(value)
    return accepted instanceof Refusal ? wrong(inEnglish(accepted.message)) : valueToJson(field, accepted, basePath)
  }
  if ('item' in sort) {
    if (!Array.isArray(value)) return wrong('It is not a list.')
    return value.map((item, at) => writeShape(sort.item, item, presentRow, basePath, pathTo(path, at)))
  }
  if (typeof value !== 'object' || value === null) return wrong('It is not an object.')
  const row = value as AnyRow
  if ('model' in sort) return presentRow(sort.model, row)
  return Object.fromEntries(
    sort.members.map(([name, inner]) => [name, writeShape(inner, row[name], presentRow, basePath, pathTo(path, name))]),
  )
}
