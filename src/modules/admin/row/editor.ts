import { isDeepStrictEqual } from 'node:util'
import { message } from '../../../core/message.ts'
import { type FormDefinition, form } from '../../../forms/form.ts'
import type { ModelInfo, RelationInfo } from '../../../model/reflect/model-info.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import type { FormItem } from '../options.ts'
import type { Resource } from '../resource.ts'

/** Past these, a relation leaves the form, and is changed on a page of its own. */
const MOST_LINKS = 200
const MOST_CHILDREN = 20
const MOST_NAMED_CHILDREN = 100

export type AnyForm = FormDefinition<AnyRow, never, string, AnyRow>

const nameOf = (item: FormItem): string => (typeof item === 'string' ? item : (Object.keys(item)[0] as string))

function writableFields(info: ModelInfo): string[] {
  const isTypable = ({ field: { kind, settings } }: ModelInfo['fields'][number]): boolean =>
    kind.name !== 'bytes' && !settings.secret
  return info.fields.filter((one) => one.writable && isTypable(one)).map(({ name }) => name)
}

/** Whether a key is all that it takes to make one of its links. */
export async function takesKeys({ sort, target, through }: RelationInfo): Promise<boolean> {
  if (sort !== 'manyToMany' || target.key.length !== 1 || !(await target.rows.may('read'))) return false
  const asks = through?.fields.some(
    ({ writable, relation, field: { settings } }) =>
      writable && !relation && !settings.optional && settings.default === undefined,
  )
  return !asks && ((await through?.rows.may('create')) ?? true)
}

/** Rows that cannot outlast their parent are edited with it. */
async function usualItems(resource: Resource): Promise<FormItem[]> {
  const { info } = resource
  const items: FormItem[] = writableFields(info).filter((name) => resource.uses(name))
  const links = info.relations.flatMap(({ through }) => through?.name ?? [])
  for (const relation of info.relations) {
    const { name, sort, target, by, onDelete } = relation
    if (await takesKeys(relation)) items.push(name)
    const isPart =
      sort === 'many' && onDelete === 'cascade' && target.name !== info.name && !links.includes(target.name)
    const fields =
      isPart && (await target.rows.may('update')) ? writableFields(target).filter((one) => !by.includes(one)) : []
    if (fields.length > 0) items.push({ [name]: fields })
  }
  return items
}

async function allItems(resource: Resource): Promise<FormItem[]> {
  const named = resource.options.fields?.flatMap((item): FormItem[] =>
    typeof item === 'string' ? [item] : Object.entries(item).map(([name, fields]) => ({ [name]: fields })),
  )
  return named ?? usualItems(resource)
}

/** The relations that the form would hold, of those that are too large for it in this row. */
export async function oversized(resource: Resource, counts: ReadonlyMap<string, number>): Promise<string[]> {
  const most = (item: FormItem): number =>
    typeof item === 'string' ? MOST_LINKS : resource.options.fields ? MOST_NAMED_CHILDREN : MOST_CHILDREN
  return (await allItems(resource)).filter((item) => (counts.get(nameOf(item)) ?? 0) > most(item)).map(nameOf)
}

export interface Editor {
  readonly form: AnyForm
  readonly names: readonly string[]
}

/** A key cannot be changed, so only the form for a new row has it. */
export async function editorOf(resource: Resource, isNew: boolean, without: readonly string[] = []): Promise<Editor> {
  const { info, options } = resource
  const access = await info.access()
  const isLeftOut = (name: string): boolean =>
    without.includes(name) || access[name]?.write === 'none' || (!isNew && info.key.includes(name))
  const items = (await allItems(resource)).filter((item) => !isLeftOut(nameOf(item)))
  const names = items.map(nameOf)
  const controls = Object.fromEntries(Object.entries(options.controls ?? {}).filter(([name]) => names.includes(name)))
  const sections = (options.sections ?? []).map((section) => ({
    ...section,
    fields: section.fields.filter((name) => names.includes(name)),
  }))
  const buttons = {
    save: 'Save',
    ...(isNew ? { another: message('Save and add another').text } : { close: message('Save and close').text }),
  }
  const declared = form(info.model, items as never[], { name: 'row', controls, sections, buttons } as never)
  return { form: declared as unknown as AnyForm, names }
}

/** Writing a field that was left alone could be refused, for one that is restricted. */
export function changedIn(row: AnyRow, values: AnyRow): AnyRow {
  return Object.fromEntries(Object.entries(values).filter(([name, value]) => !isDeepStrictEqual(row[name], value)))
}
