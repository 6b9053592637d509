import { appOf } from '../../../app/app-of.ts'
import type { Check, Finding } from '../../../app/check/finding.ts'
import type { HasDb } from '../../../work/context.ts'
import { configOf } from '../config.ts'
import { Catalogue } from './catalogue.ts'
import { ROLE_MARK } from './declare.ts'

/** A name may come from a visitor, who must not be able to fill the memory or the log. */
const MOST_WARNINGS = 100
const warned = new WeakMap<object, Set<string>>()

function unknownRoleIn(permission: string, catalogue: Catalogue): Finding | undefined {
  if (!permission.startsWith(ROLE_MARK)) return undefined
  const role = { kind: 'role', name: permission.slice(ROLE_MARK.length) } as const
  if (catalogue.find(role)) return undefined
  const problem = `atLeast() names the role "${role.name.slice(0, 100)}", which does not exist.`
  return { code: 'unknown_role', problem, fix: catalogue.adviceOn(role) }
}

/** It is no error, since a role that was made at run time can be deleted while code still asks for it. */
export function warnOfUnknownRole(ctx: HasDb, permission: string, catalogue: Catalogue): void {
  if (!permission.startsWith(ROLE_MARK)) return
  const app = appOf(ctx)
  const told = warned.get(app) ?? new Set<string>()
  const finding = !told.has(permission) && told.size < MOST_WARNINGS && unknownRoleIn(permission, catalogue)
  if (!finding) return
  warned.set(app, told.add(permission))
  app.logger.warn({ code: finding.code }, `${finding.problem} ${finding.fix}`)
}

/** The roles that routes, fields and settings ask for. */
export const checkRoles: Check = async (app) => {
  const unknownIn = (names: readonly string[], catalogue: Catalogue): Finding[] =>
    names.flatMap((name) => unknownRoleIn(name, catalogue) ?? [])
  const asked = (await app.permissions()).map(({ name }) => name)
  if (unknownIn(asked, new Catalogue(configOf(app).roles)).length === 0) return []
  // A database that cannot be read is another check's to report.
  return Catalogue.load(app).then(
    (catalogue) => unknownIn(asked, catalogue),
    () => [],
  )
}
