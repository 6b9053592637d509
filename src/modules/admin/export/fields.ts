import type { ExportColumn, ExportFormat } from '../../../exports/document.ts'
import { filesIn } from '../../../fields/kinds/file.ts'
import type { Translated } from '../../../fields/kinds/translated.ts'
import type { AnyField } from '../../../fields/value-field.ts'
import { itemsOf } from '../../../importer/cells/values.ts'
import { readerOf } from '../../../importer/reader.ts'
import { type Target, targetFinder, targetsOf } from '../../../importer/targets.ts'
import type { RelationInfo } from '../../../model/reflect/model-info.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { valueText } from '../../../ui/value.tsx'
import { formatOfField } from '../../../ui/value-format.ts'
import type { Resource } from '../resource.ts'

/** A column of an export, and where its values are in a row. */
export interface RowColumn extends ExportColumn {
  valueIn(row: AnyRow): unknown
}

/** Every field that the visitor may read, and the relations that have to be loaded for that. */
export interface FieldColumns {
  readonly columns: readonly RowColumn[]
  readonly relations: readonly RelationInfo[]
}

/** Items as a person would list them, unless an import would then read other ones. */
function listText(items: readonly string[]): string {
  const text = items.join('; ')
  const read = itemsOf(text)
  return read.length === items.length && read.every((item, at) => item === items[at]) ? text : JSON.stringify(items)
}

/** A value that has parts, as the one cell that an import reads it from. */
function flattened({ kind }: AnyField, value: unknown): unknown {
  if (kind.name === 'file')
    return filesIn(value)
      .map(({ name }) => name)
      .join('; ')
  if (kind.name === 'choices' || kind.name === 'list') return listText((value as unknown[]).map(String))
  return kind.column.type === 'json' ? kind.format(value) : value
}

function ownColumn({ name, property, field, language }: Target, label: string, isFlat: boolean): RowColumn {
  return {
    name,
    label,
    ...formatOfField(field),
    bare: field.kind.name !== 'decimal',
    valueIn(row) {
      const value = row[property] ?? null
      if (value === null || !isFlat) return value
      return language ? (value as Translated)[language] : flattened(field, value)
    },
  }
}

function linksColumn({ name, property, field }: Target, key: string, label: string, isFlat: boolean): RowColumn {
  function valueIn(row: AnyRow): unknown {
    const keys = (row[property] as AnyRow[]).map((one) => one[key])
    return isFlat ? listText(keys.map((one) => field.kind.format(one))) : keys
  }
  return { name, label, valueIn }
}

function namesColumn(
  { ctx }: Resource,
  { name, sort, target }: RelationInfo,
  label: string,
  isFlat: boolean,
): RowColumn {
  const { display } = target
  const nameOf = (row: AnyRow): string => valueText(ctx, display.field, row[display.name])
  function valueIn(row: AnyRow): unknown {
    if (sort === 'ref') return row[name] ? nameOf(row[name] as AnyRow) : null
    const names = (row[name] as AnyRow[]).map(nameOf)
    return isFlat ? listText(names) : names
  }
  return { name, label, valueIn }
}

/** Whether its rows are called by something that says more than their key, and that the visitor can read. */
async function hasNames({ target }: RelationInfo): Promise<boolean> {
  const { name, relation, field } = target.display
  if (target.key.includes(name) || relation || field.settings.secret || !(await target.rows.may('read'))) return false
  return (await target.access())[name]?.read !== 'none'
}

/**
 * The columns are the places that an import knows, under the headers that it finds them by. A relation has its keys,
 * which are exact, and beside them its names, which people can read.
 */
export async function fieldColumns(resource: Resource, format: ExportFormat, inTrash: boolean): Promise<FieldColumns> {
  const { ctx, info, hasTrash } = resource
  const isFlat = format === 'csv' || format === 'xlsx'
  const [reader, access] = [await readerOf(ctx), await info.access()]
  const targets = await targetsOf(info, reader)
  const find = targetFinder(targets, reader)
  const headerOf = (target: Target): string => {
    const label = target.labelIn(ctx.t)
    return !isFlat || find(label.trim()) === target ? label : target.name
  }
  const columns: RowColumn[] = []
  const relations: RelationInfo[] = []
  for (const target of targets) {
    const { name, property, field, relation, language, via } = target
    if (access[property]?.read === 'none' || (hasTrash && !inTrash && name === 'deletedAt')) continue
    if (!relation) {
      const isWanted = field.kind.name !== 'translated' || isFlat === (language !== undefined)
      if (isWanted) columns.push(ownColumn(target, headerOf(target), isFlat))
      continue
    }
    if (name === relation.name || via?.length !== 0) continue
    const isMany = relation.sort === 'manyToMany'
    const key = relation.target.key[0] as string
    columns.push(
      isMany ? linksColumn(target, key, headerOf(target), isFlat) : ownColumn(target, headerOf(target), isFlat),
    )
    const byName = (await hasNames(relation)) && targets.find((one) => one.name === relation.name)
    if (byName) columns.push(namesColumn(resource, relation, headerOf(byName), isFlat))
    if (byName || isMany) relations.push(relation)
  }
  return { columns, relations }
}
