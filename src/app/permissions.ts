import { type Message, message } from '../core/message.ts'
import { sentenceCase } from '../core/names.ts'
import { permissionIn } from '../model/any-scope.ts'
import { IGNORE_DENIALS } from '../model/grants/filters.ts'
import type { Table } from '../model/schema/table.ts'
import type { Runtime } from './runtime.ts'
import { MANAGE_TRANSLATIONS } from './translations/translations.ts'

/** A permission that the app asks about. */
export interface PermissionInfo {
  readonly name: string
  readonly label: string | Message
}

/** An action without a rule needs the permission of its own name. */
function impliedBy(table: Table): string[] {
  const { softDelete, history, readOnly } = table.model.options
  const actions = [
    'read',
    ...(readOnly ? [] : (['create', 'update', 'delete'] as const)),
    ...(softDelete ? (['restore', 'purge'] as const) : []),
    ...(history ? (['history'] as const) : []),
    ...(table.rules?.grants ? (['share'] as const) : []),
  ] as const
  return [
    ...(table.rules?.grants ? [IGNORE_DENIALS] : []),
    ...actions.filter((action) => !table.rules?.[action]).map((action) => `${table.name}.${action}`),
    ...table.columns.flatMap(({ field }) => Object.values(field.settings.restricted ?? {})),
  ]
}

/** Those that are declared, and those that routes, models and settings name. */
export async function listPermissions(runtime: Runtime): Promise<PermissionInfo[]> {
  const { router } = await runtime.assemble()
  const tables = runtime.database.schema.tables.filter(({ implicit, isInternal }) => !implicit && !isInternal)
  const named = [
    ...router.list().flatMap(({ requires }) => requires.filter((name) => name !== 'user')),
    ...tables.flatMap(impliedBy),
    ...[...runtime.settings.values()].map(({ options }) => options.require),
  ].map(permissionIn)
  const labels = new Map<string, string | Message>([
    ...named.map((name) => [name, sentenceCase(name)] as const),
    ...(runtime.edits.areOn ? [[MANAGE_TRANSLATIONS, message('Edit translations')] as const] : []),
    ...runtime.parts.flatMap(({ permissions = {} }) => Object.entries(permissions)),
  ])
  return [...labels].map(([name, label]) => ({ name, label })).sort((one, other) => (one.name < other.name ? -1 : 1))
}
