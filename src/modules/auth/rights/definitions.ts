import { Invalid } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import type { HasDb } from '../../../work/context.ts'
import { configOf } from '../config.ts'
import {
  DEFINITION_NAME,
  GroupAssignment,
  type NamedRight,
  StoredDefinition,
  UserAssignment,
} from '../models/people.ts'
import { MANAGE } from '../permissions.ts'
import { Catalogue, placeOf } from './catalogue.ts'
import { type AnyDefinition, atLeast, invalidRight } from './declare.ts'
import { assertHolds, assertMay, beyondOwnRights, limitedVisitor } from './limits.ts'

const BAD_NAME = message('Start with a letter, and use up to 95 letters, digits, dots, hyphens and underscores.')

type Name = Pick<AnyDefinition, 'kind' | 'name'>

/** Changes take turns, so that no two of them make a circle between them. */
async function changing<T>(ctx: HasDb, work: (catalogue: Catalogue) => Promise<T>): Promise<T> {
  await assertMay(ctx, 'update', [MANAGE])
  return ctx.db.transaction(async () => work(await Catalogue.load(ctx, { lock: true })))
}

function storedIn(catalogue: Catalogue, name: Name): AnyDefinition {
  const definition = catalogue.get(name)
  if (!definition.declared) return definition
  throw invalidRight(`The ${name.kind} "${name.name}" is declared in the code.`, 'Change it there.')
}

/** The visitor must hold what comes and what goes, and be of both ranks. */
async function assertCovers(
  ctx: HasDb,
  catalogue: Catalogue,
  before?: AnyDefinition,
  after?: AnyDefinition,
): Promise<void> {
  const missingFrom = (other?: AnyDefinition, one?: AnyDefinition): NamedRight[] =>
    (one?.includes ?? []).filter((right) => !other?.includes.some((kept) => placeOf(kept) === placeOf(right)))
  const { application } = configOf(ctx)
  const moved = [...missingFrom(after, before), ...missingFrom(before, after)]
  await assertHolds(
    ctx,
    moved.map((right) => ({ ...right, application, scope: '' })),
    catalogue,
  )

  const user = await limitedVisitor(ctx)
  const ranks = [before?.rank ?? null, after?.rank ?? null]
  for (const rank of ranks[0] === ranks[1] ? [] : ranks) {
    const reaches = (role: AnyDefinition): boolean =>
      rank !== null && role.rank !== null && role.rank >= rank && !!user?.can(atLeast(role.name))
    if (user && rank !== null && !catalogue.all.some(reaches))
      throw beyondOwnRights(`${user.name} has no role of rank ${rank} or above.`)
  }
}

async function store(
  ctx: HasDb,
  { kind, name, label, rank, includes }: AnyDefinition,
  how: 'create' | 'upsert',
): Promise<void> {
  const values = { application: configOf(ctx).application, kind, name, label, rank, includes: [...includes] }
  await ctx.db.sudo()(StoredDefinition)[how](values)
}

async function forgetMentions(ctx: HasDb, catalogue: Catalogue, { kind, name }: Name): Promise<void> {
  const mentions = { application: configOf(ctx).application, kind, name }
  await ctx.db.sudo()(UserAssignment).where(mentions).deleteMany()
  await ctx.db.sudo()(GroupAssignment).where(mentions).deleteMany()
  for (const other of catalogue.all.filter(({ declared }) => !declared)) {
    const includes = other.includes.filter((right) => placeOf(right) !== placeOf(mentions))
    if (includes.length < other.includes.length) await store(ctx, { ...other, includes }, 'upsert')
  }
}

export function createDefinition<D extends AnyDefinition>(ctx: HasDb, definition: D): Promise<D> {
  return changing(ctx, async (catalogue) => {
    if (!DEFINITION_NAME.test(definition.name))
      throw new Invalid([{ field: 'name', message: BAD_NAME }], `The ${definition.kind}`)
    if (catalogue.find(definition))
      throw new Invalid([{ field: 'name', message: message('This name is taken.') }], `The ${definition.kind}`)
    catalogue.check(definition)
    await assertCovers(ctx, catalogue, undefined, definition)
    await store(ctx, definition, 'create')
    return definition
  })
}

export function changeDefinition(
  ctx: HasDb,
  name: Name,
  change: (before: AnyDefinition) => AnyDefinition,
): Promise<AnyDefinition> {
  return changing(ctx, async (catalogue) => {
    const before = storedIn(catalogue, name)
    const after = change(before)
    const isNew = (right: NamedRight): boolean => !before.includes.some((old) => placeOf(old) === placeOf(right))
    catalogue.check({ ...after, includes: after.includes.filter(isNew) })
    await assertCovers(ctx, catalogue, before, after)
    await store(ctx, after, 'upsert')
    return after
  })
}

export function deleteDefinition(ctx: HasDb, name: Name): Promise<void> {
  return changing(ctx, async (catalogue) => {
    await assertCovers(ctx, catalogue, storedIn(catalogue, name), undefined)
    await forgetMentions(ctx, catalogue, name)
    await ctx.db
      .sudo()(StoredDefinition)
      .delete({ application: configOf(ctx).application, kind: name.kind, name: name.name })
  })
}
