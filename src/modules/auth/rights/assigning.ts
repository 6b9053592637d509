import { hasCode } from '../../../sql/database-error.ts'
import type { HasDb } from '../../../work/context.ts'
import { configOf } from '../config.ts'
import { Group, GroupAssignment, Membership, User, UserAssignment } from '../models/people.ts'
import { ASSIGN, MANAGE } from '../permissions.ts'
import { Catalogue, placeOf } from './catalogue.ts'
import { invalidRight } from './declare.ts'
import { changeDefinition } from './definitions.ts'
import { assertCoversGroup, assertHolds, assertMay } from './limits.ts'
import { canHold, type ReadHolder, type ReadRight } from './parties.ts'

interface Rows<Values> {
  create(values: Values): Promise<unknown>
  where(filter: Values): { deleteMany(): Promise<number> }
}

/** Whether it made a difference. */
async function put<Values>(rows: Rows<Values>, values: Values, isWanted: boolean): Promise<boolean> {
  if (!isWanted) return (await rows.where(values).deleteMany()) > 0
  try {
    await rows.create(values)
    return true
  } catch (error) {
    if (hasCode(error, 'unique_violation')) return false
    throw error
  }
}

/** Gives or takes one right, and says whether that changed anything. */
export async function setRight(ctx: HasDb, right: ReadRight, holder: ReadHolder, isWanted: boolean): Promise<boolean> {
  if (!canHold(holder.kind, right.kind)) throw invalidRight(`A ${holder.kind} cannot hold a ${right.kind}.`)
  if ('name' in holder) return setWithin(ctx, right, holder, isWanted)
  const db = ctx.db.sudo()
  await assertMay(
    ctx,
    'update',
    right.kind === 'group' ? [MANAGE] : [MANAGE, ASSIGN],
    'scope' in right ? right.scope : undefined,
  )
  await (holder.kind === 'user' ? ctx.db(User).select('id').get(holder.id) : ctx.db(Group).select('id').get(holder.id))
  if (right.kind === 'group') {
    await ctx.db(Group).get(right.id)
    await assertCoversGroup(ctx, right.id, isWanted ? 'join' : 'leave')
    return put(db(Membership), { userId: holder.id, groupId: right.id }, isWanted)
  }
  return db.transaction(async () => {
    // Locked, so that the role is not deleted or enlarged meanwhile.
    const catalogue = right.kind === 'permission' ? new Catalogue([]) : await Catalogue.load(ctx, { lock: true })
    if (isWanted && right.kind !== 'permission') catalogue.get(right)
    const assignment = { ...right, application: configOf(ctx).application }
    await assertHolds(ctx, [assignment], catalogue)
    return holder.kind === 'user'
      ? put(db(UserAssignment), { userId: holder.id, ...assignment }, isWanted)
      : put(db(GroupAssignment), { groupId: holder.id, ...assignment }, isWanted)
  })
}

async function setWithin(
  ctx: HasDb,
  right: ReadRight,
  holder: Extract<ReadHolder, { name: string }>,
  isWanted: boolean,
): Promise<boolean> {
  if (right.kind === 'group' || right.scope)
    throw invalidRight(
      `What is in a ${holder.kind} has no scope of its own.`,
      `Assign the ${holder.kind} within the scope.`,
    )
  let isChange = false
  await changeDefinition(ctx, holder, (before) => {
    const others = before.includes.filter((held) => placeOf(held) !== placeOf(right))
    const includes = isWanted ? [...others, { kind: right.kind, name: right.name }] : others
    isChange = includes.length !== before.includes.length
    return isChange ? { ...before, includes } : before
  })
  return isChange
}
