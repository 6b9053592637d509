import { isDeepStrictEqual } from 'node:util'
import { Invalid } from '../../core/errors.ts'
import { isPlainObject } from '../../core/objects.ts'
import { Refusal } from '../../fields/kind.ts'
import { DatabaseError } from '../../sql/database-error.ts'
import type { Access } from '../access.ts'
import { acceptKeyPart, hasKey, keyText, type Tuple, tupleOf } from '../query/keys.ts'
import { loadRows } from '../query/load.ts'
import { specOf } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import type { DirectRelation, ManyToMany, Relation } from '../schema/relation.ts'
import { createRows } from './create.ts'
import { deleteRows } from './delete.ts'
import { invalidWrite } from './input.ts'
import { named, writeLinks } from './many-to-many.ts'
import { updateRow } from './update.ts'

type Given = ReadonlyMap<Relation, unknown>

/** The relations whose links are part of the row itself, and so of its history. */
export function ownLinks(given: Given): ManyToMany[] {
  return [...given.keys()].flatMap((relation) =>
    relation.sort === 'manyToMany' && !relation.inverseOf ? relation : [],
  )
}

/** Writes what was given for a row's own links, or for the relations that change other rows. */
export async function writeRelated(access: Access, owner: Tuple, given: Given, which: 'own' | 'others'): Promise<void> {
  const own: readonly Relation[] = ownLinks(given)
  for (const [relation, wanted] of given) {
    if (own.includes(relation) !== (which === 'own')) continue
    if (relation.sort === 'manyToMany') await writeLinks(access, relation, owner, wanted)
    else await writeChildren(access.untracked, relation, owner, wanted)
  }
}

/** The error with its fields named from the parent, such as `lines.2.quantity`. */
function inChild(error: unknown, path: string): unknown {
  if (error instanceof Invalid) {
    return new Invalid(
      error.problems.map(({ field, message }) => ({ field: field ? `${path}.${field}` : path, message })),
    )
  }
  if (!(error instanceof DatabaseError) || error.fields.length === 0) return error
  const { code, message, table, constraint, columns } = error
  return new DatabaseError(code, message, {
    table,
    constraint,
    columns,
    fields: error.fields.map((field) => `${path}.${field}`),
  })
}

/** Makes one row's children into those given, each through its own policy and hooks. Those that the visitor cannot see stay. */
async function writeChildren(access: Access, relation: DirectRelation, owner: Tuple, given: unknown): Promise<void> {
  const { name, target, far, ref } = relation
  if (!Array.isArray(given) || !Array.from(given).every(isPlainObject))
    throw invalidWrite(`"${name}" takes a list of rows.`)
  const parent = named(far, owner)
  const textOf = (row: AnyRow): string | undefined => {
    const key = target.key.map((column) => acceptKeyPart(column, row[column.name]))
    return key.some((part) => part instanceof Refusal) ? undefined : keyText(target.key, key)
  }
  const one = (row: AnyRow) => specOf(target, { where: hasKey(target.key, [tupleOf(target.key, row)]) })
  const stored =
    access.rule(target, 'read') === false ? [] : await loadRows(access, specOf(target, { where: hasKey(far, [owner]) }))

  const unmatched = new Map(stored.map((row) => [textOf(row), row]))
  const pairs = (given as AnyRow[]).map((item) => {
    const values = { ...item, ...parent }
    const row = unmatched.get(textOf(values))
    unmatched.delete(textOf(values))
    return { values, row }
  })
  // First, so that a new row may take a unique value from one that goes.
  for (const row of unmatched.values()) await deleteRows(access, one(row), 'delete', {})
  for (const [at, { values, row }] of pairs.entries()) {
    const changes = Object.entries(values).filter(
      ([field, value]) => !target.key.some((part) => part.name === field) && !isDeepStrictEqual(row?.[field], value),
    )
    try {
      if (!row) await createRows(access, specOf(target), [values], ref)
      else if (changes.length > 0) await updateRow(access, one(row), Object.fromEntries(changes), undefined)
    } catch (error) {
      throw inChild(error, `${name}.${at}`)
    }
  }
}
