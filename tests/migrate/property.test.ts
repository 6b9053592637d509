import fc from 'fast-check'
import { testApp } from 'purlin/testing'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { newProject, raw, structureOf } from './project.ts'
import { FAMILIES, RandomSchema, toModels, valueFor } from './random-schema.ts'

const SEED = Number(process.env.TEST_SEED ?? 4)
const RUNS = Number(process.env.TEST_RUNS ?? 3)
const ROUNDS = 6
const ROWS = [1, 2, 3]

const snake = (name) => name.replace('X', '_x')
const keyOf = (table, row) => [row, BigInt(row), String(row)][table.key]
const liveLinks = (table) => table.links.filter(({ to }) => to <= table.id)
const partsOf = (table) => [...table.fields, ...table.refs, ...liveLinks(table)]
const idsIn = (tables) => tables.flatMap((table) => [table, ...partsOf(table)]).map(({ id }) => id)

/** Says that nothing was renamed, and gives a family's value number 0 to rows that need one. */
const prompts = {
  confirm: async () => false,
  async ask(question) {
    const [, family] = /\.([a-z]+)_x\d+/.exec(question)
    const [, type] = /Value \((\w+)/.exec(question)
    if (!FAMILIES[family]) return '1'
    const sample = FAMILIES[family].sample(0)
    if (type === 'bytes') return Buffer.from(sample).toString('base64')
    return type === 'instant' ? `${sample}T00:00:00Z` : family === 'flag' ? '1' : sample
  },
}

/** What each cell should hold: the number of a family's value, of a row, or null. It is kept by the ids of parts. */
class Expected {
  cells = new Map()

  /** Forgets what a migration dropped, and gives the value that it gave to empty cells that became required. */
  follow(tables) {
    const ids = idsIn(tables)
    for (const id of this.cells.keys()) if (!ids.includes(id)) this.cells.delete(id)
    for (const part of tables.flatMap((table) => [...table.fields, ...table.refs])) {
      if (!part.optional && this.cells.has(part.id)) {
        this.cells.set(
          part.id,
          this.cells.get(part.id).map((cell) => cell ?? (part.family ? 0 : 1)),
        )
      }
    }
  }

  /** Writes values into all that is new. */
  async fill(app, tables, models) {
    const isNew = ({ id }) => !this.cells.has(id)
    const cellsFor = (part) =>
      ROWS.map((row) => (part.optional && row === 2 ? null : part.family ? part.id + row : 4 - row))
    for (const table of tables.filter(isNew)) {
      const required = table.refs.filter((ref) => !ref.optional).map((ref) => [`${ref.name}Id`, keyOf(tables[0], 1)])
      for (const row of ROWS) {
        const values = table.fields.map((part) => [part.name, valueFor(part, part.id + row)])
        await app
          .db(models.get(table.id))
          .create(Object.fromEntries([['id', keyOf(table, row)], ...values, ...required]))
      }
      this.cells.set(table.id, ROWS)
    }
    for (const table of tables) {
      for (const part of partsOf(table).filter(isNew)) {
        const target = tables.find(({ id }) => id === part.to)
        this.cells.set(part.id, cellsFor(part))
        for (const [at, cell] of cellsFor(part).entries()) {
          const value = cell === null ? null : target ? keyOf(target, cell) : valueFor(part, cell)
          if (table.links.includes(part)) {
            await raw(
              app,
              `insert into ${snake(table.name)}_${snake(part.name)} ${linkColumns(table, target)} values ('${at + 1}', '${cell}')`,
            )
          } else {
            await app
              .db(models.get(table.id))
              .update(keyOf(table, at + 1), { [target ? `${part.name}Id` : part.name]: value })
          }
        }
      }
    }
  }

  async check(app, tables, models) {
    for (const table of tables.filter(({ id }) => this.cells.has(id))) {
      const rows = await app
        .db(models.get(table.id))
        .with(...liveLinks(table).map(({ name }) => name))
        .orderBy('id')
        .all()
      expect(
        rows.map(({ id }) => Number(id)),
        table.name,
      ).toEqual(ROWS)
      for (const part of partsOf(table).filter(({ id }) => this.cells.has(id))) {
        const essence = (value) => (value === null ? null : (FAMILIES[part.family]?.essence ?? Number)(value))
        const read = (row) =>
          table.links.includes(part)
            ? row[part.name].map(({ id }) => id).join()
            : row[part.family ? part.name : `${part.name}Id`]
        const wanted = this.cells
          .get(part.id)
          .map((cell) => (cell !== null && part.family ? valueFor(part, cell) : cell))
        expect(rows.map(read).map(essence), `${table.name}.${part.name}`).toEqual(wanted.map(essence))
      }
    }
  }
}

function linkColumns(table, target) {
  return table === target ? '(from_id, to_id)' : `(${snake(table.name)}_id, ${snake(target.name)}_id)`
}

/** A migration must ask for consent if it drops something that holds values, and only then. */
async function migrateAsking(run, drops) {
  const asked = []
  const confirm = async (question) => asked.push(question) > 0
  await run({ prompts: { ...prompts, confirm } })
  expect(asked.filter((question) => !question.startsWith('Dropping'))).toEqual([])
  if (drops !== undefined) expect(asked.length > 0).toBe(drops)
}

async function upAndDown(url, below) {
  const project = await newProject(url)
  const schema = new RandomSchema(below)
  const expected = new Expected()
  const history = []
  let app
  for (let round = 0; round < ROUNDS; round++) {
    const tables = structuredClone(schema.tables)
    const models = toModels(tables)
    app = await project.change([...models.values()], {
      prompts: round % 2 ? prompts : { ...prompts, ask: async () => '' },
    })
    const isChanged = (await app.migrations.status()).some(({ state }) => state === 'pending')
    await migrateAsking(
      (options) => app.migrations.up(options),
      [...expected.cells.keys()].some((id) => !idsIn(tables).includes(id)),
    )
    expect(await app.migrations.make()).toEqual([])
    expected.follow(tables)
    await expected.check(app, tables, models)
    await expected.fill(app, tables, models)
    if (isChanged) history.push({ tables, models, structure: await structureOf(app) })
    schema.mutate()
  }

  await using direct = await testApp({ models: app.options.models, database: url, pages: false })
  expect(await structureOf(app)).toEqual(await structureOf(direct))

  for (const { tables, models, structure } of history.toReversed().slice(1)) {
    await project.closeApps()
    app = project.open([...models.values()])
    await migrateAsking((options) => app.migrations.down(options))
    expect(await structureOf(app)).toEqual(structure)
    expected.follow(tables)
    await expected.check(app, tables, models)
  }
  await app.migrations.down({ allowDataLoss: true })
  expect((await structureOf(app)).filter((line) => !line.startsWith('purlin_'))).toEqual([])
  await project.closeApps()
}

onEachDatabase('random changes to filled tables', ({ url }) => {
  test('lose nothing on the way up or down, and give the tables that the models would', {
    timeout: RUNS * 30_000,
  }, async () => {
    const property = fc.asyncProperty(fc.infiniteStream(fc.noBias(fc.nat())), (draws) =>
      upAndDown(url, (limit) => draws.next().value % limit),
    )
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: true })
  })
})
