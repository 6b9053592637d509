import { snakeCase } from '../../core/names.ts'
import { RelationField } from '../../fields/relation.ts'
import type { Table } from '../../model/schema/table.ts'
import { sameNames, type TableLayout } from '../layout.ts'
import { tableIn } from '../steps/lookup.ts'
import type { Draft } from './draft.ts'
import type { Questions } from './questions.ts'

/** A name that the models have, with those that they say it had before. */
interface Wanted {
  readonly name: string
  formerNames(): readonly string[]
}

interface Renaming {
  readonly wanted: readonly Wanted[]
  present(): readonly string[]
  rename(from: string, to: string): void
}

/** A declaration counts only while its new name is free, so one that has had its migration does no harm. */
function followDeclarations({ wanted, present, rename }: Renaming): void {
  const settled = new Set<string>()
  for (let isMoving = true; isMoving; ) {
    isMoving = false
    for (const { name, formerNames } of wanted) {
      const from = formerNames().find((former) => present().includes(former) && !settled.has(former))
      if (from === undefined || present().includes(name) || settled.has(name)) continue
      rename(from, name)
      settled.add(name)
      // This has freed a name, which another may be waiting for.
      isMoving = true
    }
  }
}

async function askAbout(
  gone: readonly string[],
  { wanted, present, rename }: Renaming,
  ask: Questions['successor'],
): Promise<void> {
  for (const from of gone) {
    const to = await ask(
      from,
      wanted.map(({ name }) => name).filter((name) => !present().includes(name)),
    )
    if (to !== undefined) rename(from, to)
  }
}

/** A link table is named after its owner's table and its relation, and either may have been renamed. */
function formerLinkNames(draft: Draft, link: Table): string[] {
  const owner = link.refs[0]?.to as Table
  const relation = link.name.slice(owner.name.length + 1)
  const declared = owner.declarations.get(relation)
  const renamedFrom = declared instanceof RelationField ? declared.options.renamedFrom : undefined
  const relations = renamedFrom ? [relation, renamedFrom] : [relation]
  const renames = draft.steps.flatMap((step) =>
    step.do === 'renameTable' && step.to === owner.baseName ? step.table : [],
  )
  return [...renames, owner.baseName].flatMap((table) => relations.map((name) => `${table}_${snakeCase(name)}`))
}

function formerTableNames(draft: Draft, table: Table, all: readonly Table[]): string[] {
  if (table.implicit) return formerLinkNames(draft, table)
  const ofModel = (model: string): string[] => draft.own.filter((old) => old.model === model).map((old) => old.name)
  // The table that a model of this name had is its own, unless that model is being renamed in this same change.
  const isTakenAway = all.some(
    (other) => other.model.options.renamedFrom === table.name && ofModel(other.name).length === 0,
  )
  const own = isTakenAway ? [] : ofModel(table.name)
  const { renamedFrom } = table.model.options
  return own.length > 0 || !renamedFrom ? own : [...ofModel(renamedFrom), renamedFrom]
}

/** The tables that a link table joins, in the order of its key. Any other table has none. */
export function linkEnds({ key, foreignKeys }: TableLayout): string[] {
  const ends = key.flatMap((name) => foreignKeys.find(({ columns }) => sameNames(columns, [name]))?.to ?? [])
  return key.length === 2 && ends.length === 2 ? ends : []
}

export async function renameTables(draft: Draft, tables: readonly Table[], questions: Questions): Promise<void> {
  const renaming = (some: readonly Table[]): Renaming => ({
    wanted: some.map((table) => ({ name: table.baseName, formerNames: () => formerTableNames(draft, table, tables) })),
    present: () => draft.own.map(({ name }) => name),
    rename: (table, to) => draft.add({ do: 'renameTable', table, to }),
  })
  const gone = (): TableLayout[] => draft.own.filter(({ name }) => !tables.some((table) => table.baseName === name))
  const models = tables.filter((table) => !table.implicit)
  const ask: Questions['successor'] = (place, candidates) => questions.successor(place, candidates)

  // Models go first, because the names of link tables follow theirs.
  followDeclarations(renaming(models))
  await askAbout(
    gone().flatMap((old) => (linkEnds(old).length > 0 ? [] : old.name)),
    renaming(models),
    ask,
  )
  followDeclarations(renaming(tables.filter((table) => table.implicit)))
  for (const old of gone().filter((table) => linkEnds(table).length > 0)) {
    const joinsTheSame = ({ refs }: Table): boolean =>
      linkEnds(old).every((end) => refs.some(({ to }) => to.baseName === end))
    const isCandidate = (table: Table): boolean =>
      table.implicit
        ? sameNames(
            linkEnds(old),
            table.refs.map(({ to }) => to.baseName),
          )
        : joinsTheSame(table)
    await askAbout([old.name], renaming(tables.filter(isCandidate)), ask)
  }
  renameModels(draft, models)
}

/** A model gives up its name before another takes it, so that rows which name the two never mix. */
function renameModels(draft: Draft, models: readonly Table[]): void {
  const isDue = (table: Table): boolean => (draft.find(table.baseName)?.model ?? table.name) !== table.name
  for (let due = models.filter(isDue); due[0]; due = models.filter(isDue)) {
    const free = due.find(({ name }) => !due.some((other) => draft.find(other.baseName)?.model === name))
    const from = tableIn(draft.layout, (free ?? due[0]).baseName).model
    draft.add({ do: 'renameModel', from, to: free?.name ?? `${from}_` })
  }
}

export async function renameColumns(draft: Draft, table: Table, questions: Questions): Promise<void> {
  const { baseName } = table
  const old = tableIn(draft.layout, baseName)
  const renaming: Renaming = {
    wanted: table.stored.map((column) => ({
      name: column.sqlName,
      formerNames() {
        // A link table's columns are named after the models at its ends.
        if (table.implicit)
          return linkEnds(old).length > 0 ? old.key.filter((_name, at) => table.key[at] === column) : []
        const { renamedFrom, reference } = column.field.settings
        // A field that gets a .column() keeps the column that it had under its own name.
        const usual = [snakeCase(column.name)].filter((name) => !table.stored.some(({ sqlName }) => sqlName === name))
        if (!renamedFrom) return usual
        const [plain, asRef] = [snakeCase(renamedFrom), snakeCase(`${renamedFrom}Id`)]
        return [...usual, ...(reference ? [asRef, plain, renamedFrom] : [plain, renamedFrom, asRef])]
      },
    })),
    present: () => tableIn(draft.layout, baseName).columns.map(({ name }) => name),
    rename: (name, to) => draft.add({ do: 'renameColumn', table: baseName, name, to }),
  }
  followDeclarations(renaming)
  const gone = renaming.present().filter((name) => !renaming.wanted.some((column) => column.name === name))
  await askAbout(gone, renaming, (name, candidates) => questions.successor(`${baseName}.${name}`, candidates))
}
