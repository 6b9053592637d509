import { NotFound } from '../../core/errors.ts'
import { hasCode } from '../../sql/database-error.ts'
import type { Access } from '../access.ts'
import { parseLookup, uniqueSet } from '../query/keys.ts'
import { loadRows } from '../query/load.ts'
import { narrowed, type Spec } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import { createRows } from './create.ts'
import { invalidWrite } from './input.ts'
import { updateRow } from './update.ts'

const MOST_ATTEMPTS = 3

/**
 * The databases' own upserts differ in which constraint they watch, and could not run hooks or tell the rule for
 * creating from that for updating. So this looks first, and looks again if another writer was quicker.
 */
export async function upsertRow(
  access: Access,
  spec: Spec,
  given: object,
  options: { readonly by?: readonly string[]; readonly update?: object },
): Promise<AnyRow | undefined> {
  const { table } = spec
  const values = { ...given } as AnyRow
  const by = options.by ? uniqueSet(table, options.by) : table.key
  const missing = by.find(({ name }) => (values[name] ?? null) === null)
  if (missing)
    throw invalidWrite(
      `upsert() needs a value for "${missing.name}" to look the row up by.`,
      'Give one, or name other unique fields with { by }.',
    )

  const existing = narrowed(spec, parseLookup(table, Object.fromEntries(by.map(({ name }) => [name, values[name]]))))
  const changes =
    options.update ??
    Object.fromEntries(Object.entries(values).filter(([name]) => !by.some((column) => column.name === name)))
  const probe = { ...existing, selected: table.key, includes: [], counts: [] }
  for (let attempt = 1; ; attempt++) {
    const exists = (await loadRows(access.untracked, probe, { single: true })).length > 0
    try {
      return exists
        ? await updateRow(access, existing, changes, undefined)
        : (await createRows(access, spec, [values]))[0]
    } catch (error) {
      const lostRace = exists ? error instanceof NotFound : hasCode(error, 'unique_violation')
      if (!lostRace || attempt === MOST_ATTEMPTS) throw error
    }
  }
}
