import { isDeepStrictEqual } from 'node:util'
import { isPlainObject } from '../../core/objects.ts'
import { Refusal } from '../../fields/kind.ts'
import type { Access } from '../access.ts'
import { allOf, related } from '../query/condition.ts'
import { acceptKeyPart, hasKey, keyText, type Tuple, tupleOf } from '../query/keys.ts'
import { loadRows } from '../query/load.ts'
import { type Spec, specOf } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import type { ManyToMany, Ref } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { createRows } from './create.ts'
import { deleteRows, restoreRows } from './delete.ts'
import { invalidWrite } from './input.ts'
import { allVisible, brokenRef } from './references.ts'
import { checkResult } from './targets.ts'
import { updateRow } from './update.ts'

interface Wanted {
  readonly target: Tuple
  /** The link's own columns. */
  readonly values: AnyRow
}

/** The rows at the other end, by the text of their keys. */
interface Change {
  readonly replaces: boolean
  readonly wanted: ReadonlyMap<string, Wanted>
  readonly unwanted: ReadonlyMap<string, Wanted>
}

/**
 * Makes one row's links into those given: a whole list, or `{ add, remove }`. Links to rows that the visitor cannot
 * see are left alone. A link table with a model of its own is written through that model's policy and hooks.
 */
export async function writeLinks(given: Access, relation: ManyToMany, owner: Tuple, change: unknown): Promise<void> {
  const access = given.untracked
  const { toLink, fromLink, position } = relation
  const link = toLink.target
  const { replaces, wanted, unwanted } = readChange(relation, change)
  const targets = [...wanted.values()].map(({ target }) => target)
  if (!(await allVisible(access, relation.target, targets))) throw missingTarget(relation)

  const ofOwner = hasKey(toLink.far, [owner])
  const targetText = (row: AnyRow): string => keyText(fromLink.near, tupleOf(fromLink.near, row))
  const seen = await loadRows(access, specOf(link, { where: allOf([ofOwner, related([fromLink], true)]) }))
  for (const row of seen) {
    const goes = replaces ? !wanted.has(targetText(row)) : unwanted.has(targetText(row))
    if (goes && relation.inverseOf) await writeInverse(access, relation, tupleOf(fromLink.near, row), { remove: owner })
    else if (goes) await deleteRows(access, only(link, row), 'delete', {})
  }

  const left = await loadRows(access.unlimited, specOf(link, { where: ofOwner, trash: 'with' }))
  const existing = new Map(left.map((row) => [targetText(row), row]))
  let place = replaces || !position ? 0 : left.reduce((next, row) => Math.max(next, Number(row[position.name]) + 1), 0)
  const added: AnyRow[] = []
  for (const [text, { target, values }] of wanted) {
    const row = existing.get(text)
    const isTrashed = Boolean(link.deletedAt && row?.deletedAt)
    const own = { ...(position && (replaces || !row || isTrashed) && { [position.name]: place++ }), ...values }
    if (!row && relation.inverseOf) await writeInverse(access, relation, target, { add: owner })
    else if (!row) added.push({ ...own, ...named(toLink.far, owner), ...named(fromLink.near, target) })
    if (row && isTrashed) await revive(access, link, row)
    if (row && Object.entries(own).some(([name, value]) => !isDeepStrictEqual(row[name], value))) {
      await updateRow(access, only(link, row), own, undefined)
    }
  }
  // Both ends have been checked, and the owner may be a new row that its creator cannot read.
  if (added.length > 0) await createRows(link.implicit ? access.unlimited : access, specOf(link), added)
}

/**
 * Links belong to the side that declares them, so a change from the other side is an update of those rows. Otherwise
 * the right to edit one's own user would be the right to join any group.
 */
async function writeInverse(
  access: Access,
  { target, toLink, inverseOf }: ManyToMany,
  key: Tuple,
  change: { readonly add: Tuple } | { readonly remove: Tuple },
): Promise<void> {
  const items = Object.entries(change).map(([word, owner]) => [word, [named(toLink.near, owner)]])
  const row = specOf(target, { where: hasKey(target.key, [key]), trash: access.isSudo ? 'with' : 'hide' })
  await updateRow(access, row, { [inverseOf as string]: Object.fromEntries(items) }, undefined)
}

/** A link in the trash still holds its unique values, so making it again brings that one back. */
async function revive(access: Access, link: Table, row: AnyRow): Promise<void> {
  const keys = await restoreRows(access.unlimited, only(link, row), {})
  await checkResult(access, link, keys, 'create', true)
}

function only(link: Table, row: AnyRow): Spec {
  return specOf(link, { where: hasKey(link.key, [tupleOf(link.key, row)]) })
}

function readChange(relation: ManyToMany, change: unknown): Change {
  if (Array.isArray(change)) return { replaces: true, wanted: readItems(relation, change), unwanted: new Map() }
  if (isPlainObject(change) && Object.keys(change).every((word) => word === 'add' || word === 'remove')) {
    return { replaces: false, wanted: readItems(relation, change.add), unwanted: readItems(relation, change.remove) }
  }
  throw invalidWrite(`"${relation.name}" takes a list of keys, or { add, remove }.`)
}

export function named(columns: Ref['columns'], tuple: Tuple): AnyRow {
  return Object.fromEntries(columns.map(({ name }, at) => [name, tuple[at]]))
}

function missingTarget({ name, toLink, fromLink }: ManyToMany): Error {
  return brokenRef(toLink.target.refs.find(({ columns }) => columns === fromLink.near) as Ref, [name])
}

function readItems(relation: ManyToMany, items: unknown = []): Map<string, Wanted> {
  if (!Array.isArray(items)) throw invalidWrite(`"${relation.name}" takes lists of keys.`)
  const { near, far } = relation.fromLink
  return new Map(
    items.map((item: unknown) => {
      const isLink = isPlainObject(item) && near.every(({ name }) => name in item)
      const parts = isPlainObject(item) ? tupleOf(isLink ? near : far, item) : [item]
      const target = far.map((column, at) => acceptKeyPart(column, parts[at]))
      if (target.some((part) => part instanceof Refusal)) throw missingTarget(relation)
      const values = isLink
        ? Object.fromEntries(Object.entries(item).filter(([name]) => !near.some((column) => column.name === name)))
        : {}
      return [keyText(far, target), { target, values }]
    }),
  )
}
