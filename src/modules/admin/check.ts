import { type Check, type Finding, findingOf } from '../../app/check/finding.ts'
import { assertSinglesOut } from '../../importer/mapping.ts'
import type { ModelInfo } from '../../model/reflect/model-info.ts'
import type { AdminConfig, AnyModelOptions } from './options.ts'

function checkPath(info: ModelInfo, [name = '', ...rest]: readonly string[]): void {
  if (rest.length > 0) checkPath(info.relation(name).target, rest)
  else if (!info.relations.some((relation) => relation.name === name || `${relation.name}Count` === name))
    info.field(name)
}

function checkNames(
  info: ModelInfo,
  { columns = [], search = [], filters = [], sort, fields = [], where = {}, import: imports }: AnyModelOptions,
): void {
  const ofColumns = columns.flatMap((column) =>
    typeof column === 'string' ? column : [column.sort ?? [], column.with ?? []].flat(),
  )
  const ofForm = fields.flatMap((item) =>
    typeof item === 'string'
      ? item
      : Object.entries(item).flatMap(([name, inner]) => inner.map((one) => `${name}.${one}`)),
  )
  const { by, fields: imported = [] } = imports || {}
  if (by) assertSinglesOut(info, by)
  for (const path of [...ofColumns, ...search, ...filters, ...ofForm, ...imported]) checkPath(info, path.split('.'))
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
