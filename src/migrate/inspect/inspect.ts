import { PurlinError } from '../../core/errors.ts'
import { pascalCase } from '../../core/names.ts'
import { suggest } from '../../core/suggest.ts'
import type { Connection } from '../../sql/connection.ts'
import { MAIN_CONNECTION } from '../../sql/connections.ts'
import { reading } from '../session.ts'
import { Draft } from './draft.ts'
import { isTakenModel, modelName, Names } from './names.ts'
import type { ModelPlan, Note } from './plan.ts'
import { relate } from './relations.ts'
import { surveyTable } from './survey.ts'

export interface InspectOptions {
  /** Only these tables and views. Default: all but Purlin's own. */
  readonly tables?: readonly string[] | undefined
  /** Makes the models managed, wherever migrations can take their tables over. */
  readonly adopt?: boolean | undefined
}

export interface Inspection {
  readonly plans: readonly ModelPlan[]
  readonly notes: readonly Note[]
}

/** Works out the models for what a database holds. It only reads. The models are for a connection of the same name. */
export async function inspectDatabase(connection: Connection, options: InspectOptions = {}): Promise<Inspection> {
  const { tables: wanted = [], adopt = false } = options
  const { tablePrefix } = connection.settings
  const session = reading(connection)
  const all = (await connection.dialect.introspect(session.run)).filter(
    ({ name }) => name.startsWith(tablePrefix) && !name.startsWith(`${tablePrefix}purlin_`),
  )
  const known = all.map(({ name }) => name)
  const unknown = wanted.find((name) => !known.includes(name))
  if (unknown !== undefined)
    throw new PurlinError('unknown_table', `The database has no table "${unknown}".`, { fix: suggest(unknown, known) })

  const notes: Note[] = []
  const names = new Names()
  const drafts: Draft[] = []
  for (const found of all.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
    const survey = await surveyTable(session, found, notes)
    if (!survey) continue
    const natural = modelName(found.name.slice(tablePrefix.length))
    const name = names.take([isTakenModel(natural) ? `legacy${pascalCase(natural)}` : natural])
    if (name !== natural)
      notes.push({ place: found.name, text: `is the model "${name}", since "${natural}" is taken.` })
    drafts.push(new Draft(name, survey, adopt, notes))
  }
  relate(drafts)
  const plans = drafts.map((draft) =>
    draft.toPlan(
      draft.survey.found.name.slice(tablePrefix.length),
      connection.name === MAIN_CONNECTION ? undefined : connection.name,
    ),
  )
  return { plans, notes: notes.toSorted((a, b) => a.place.localeCompare(b.place, 'en')) }
}
