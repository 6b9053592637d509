import { type Check, type Finding, findingOf } from '../../app/check/finding.ts'
import { assertSinglesOut } from '../../importer/mapping.ts'
import { ColumnPath } from '../../model/reflect/column-path.ts'
import type { ModelInfo } from '../../model/reflect/model-info.ts'
import type { AdminConfig, AnyModelOptions } from './options.ts'

function checkOwn(info: ModelInfo, names: readonly string[]): void {
  for (const name of names) if (!info.relations.some((one) => one.name === name)) info.field(name)
}

function checkNames(
  info: ModelInfo,
  { columns = [], search = [], filters = [], sort, fields = [], where = {}, import: imports }: AnyModelOptions,
): void {
  const paths = columns.flatMap((column) => {
    if (typeof column === 'string') return info.relations.some(({ name }) => name === column) ? [] : column
    for (const name of column.with ?? []) info.relation(name)
    return column.sort ?? []
  })
  for (const path of [...paths, ...search]) new ColumnPath(info, path)
  for (const name of filters)
    if (!info.relations.some((one) => one.name === name && one.sort === 'manyToMany')) info.field(name)
  for (const item of fields) {
    if (typeof item === 'string') checkOwn(info, [item])
    else for (const [name, inner] of Object.entries(item)) checkOwn(info.relation(name).target, inner)
  }
  const { by, fields: imported = [] } = imports || {}
  if (by) assertSinglesOut(info, by)
  checkOwn(info, imported)
  info.rows.where(where).orderBy(...(sort ? [sort] : []))
}

/** Finds a misspelt name before a visitor does. */
export function adminCheck({ models }: AdminConfig): Check {
  return (app) =>
    models.flatMap(({ model, options }): Finding[] => {
      try {
        checkNames(app.db.describe(model), options)
        return []
      } catch (error) {
        const finding = findingOf(error)
        return [{ ...finding, problem: `In the admin of "${model.name}": ${finding.problem}` }]
      }
    })
}
