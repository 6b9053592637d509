import fc from 'fast-check'
import { field, model, policy } from 'purlin'

export const SEED = Number(process.env.TEST_SEED ?? 20270131)
/** Raise it, with another seed, to look further than each run of the suite has time to. */
export const RUNS = Number(process.env.TEST_RUNS ?? 200)

const TEXTS = ['a', 'A', 'a ', 'ab', 'aB', 'b%', 'b_', 'é', 'É', 'Яя', 'z\\', '"q"', '\uffee', '😀']

/** Few values for each field, so that ties and hits are common. */
export const VALUES = {
  name: TEXTS,
  blind: TEXTS,
  size: [-3, 0, 1, 2, 10, 2 ** 40],
  weight: [-0.5, 0, 0.25, 2, 1024.5],
  big: [-(2n ** 60n), 0n, 2n ** 60n, 2n ** 60n + 1n],
  price: ['-10.00', '-9.50', '0.00', '0.10', '9.50', '10.00'],
  wide: ['-10.000', '-9.000', '9.000', '12345678901234567.001', '12345678901234567.002'],
  done: [false, true],
  day: ['1999-12-31', '2027-01-01', '2027-01-02'],
  at: [-1, 0, 1, 1_800_000_000_010, 1_800_000_000_100].map((ms) => new Date(ms)),
}

const shared = () => ({
  name: field.text().optional(),
  blind: field.text({ order: 'caseless' }).optional(),
  size: field.integer().optional(),
  weight: field.float().optional(),
  big: field.bigint().optional(),
  price: field.decimal({ precision: 8, scale: 2 }).optional(),
  wide: field.decimal({ precision: 22, scale: 3 }).optional(),
  done: field.boolean(),
  day: field.date().optional(),
  at: field.instant().optional(),
})

const Team = model('team', {
  ...shared(),
  get parent() {
    return field.ref(Team).optional()
  },
  get tasks() {
    return field.many(Task, { via: 'team' })
  },
  get watched() {
    return field.manyToMany(Task, { via: 'watchers' })
  },
})
const Task = model(
  'task',
  { ...shared(), team: field.ref(Team).optional(), watchers: field.manyToMany(Team) },
  { softDelete: true },
)

export const MODELS = { team: Team, task: Task }

/** Each model's relations: the model at the other end, and whether it is many rows. */
export const RELATIONS = {
  team: { parent: { to: 'team' }, tasks: { to: 'task', many: true }, watched: { to: 'task', many: true } },
  task: { team: { to: 'team' }, watchers: { to: 'team', many: true } },
}

export const options = {
  models: [Team, Task],
  policies: [policy(Team, { read: () => ({ NOT: { size: 2 } }) }), policy(Task, { read: () => true })],
}

function sample(count, more) {
  const columns = Object.entries(VALUES).map(([name, values]) => [
    name,
    fc.constantFrom(...values, ...(name === 'done' ? [] : [null, null])),
  ])
  const rows = fc.sample(fc.record({ ...Object.fromEntries(columns), ...more }), {
    seed: SEED + count,
    numRuns: count,
    unbiased: true,
  })
  return rows.map((row, at) => ({ ...row, id: at + 1 }))
}

const teamId = fc.integer({ min: 1, max: 12 })
const teams = sample(12, { parentId: teamId }).map((row) => ({
  ...row,
  parentId: row.parentId < row.id ? row.parentId : null,
}))
const tasks = sample(30, {
  teamId: fc.option(teamId),
  watchers: fc.uniqueArray(teamId, { maxLength: 3 }),
  deletedAt: fc.constantFrom(null, null, null, null, new Date(0)),
})

export async function store(db) {
  await db(Team).createMany(teams)
  await db(Task).createMany(tasks)
}

/** The rows that the visitor can see, as objects that hold each other. */
function visibleRows() {
  const team = teams.filter(({ size }) => size !== 2).map((row) => ({ ...row }))
  const task = tasks.filter(({ deletedAt }) => !deletedAt).map((row) => ({ ...row }))
  for (const row of task) {
    row.team = team.find(({ id }) => id === row.teamId) ?? null
    row.watchers = team.filter(({ id }) => row.watchers.includes(id))
  }
  for (const row of team) {
    row.parent = team.find(({ id }) => id === row.parentId) ?? null
    row.tasks = task.filter((other) => other.team === row)
    row.watched = task.filter(({ watchers }) => watchers.includes(row))
  }
  return { team, task }
}

export const ROWS = visibleRows()
