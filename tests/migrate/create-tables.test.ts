import { field, model, sql } from 'purlin'
import { testApp } from 'purlin/testing'
import { expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { raw, structureOf } from './project.ts'

const ODD = "it's \\ 🚢 ? $1\n"
const DEFAULTS = {
  text: ODD,
  longText: ODD,
  json: { note: ODD },
  bytes: new Uint8Array([0, 39, 255]),
  instant: new Date('2027-01-31T09:30:00.005Z'),
  bigint: 2n ** 62n + 1n,
  float: -1e-7,
  boolean: false,
  date: '2027-01-31',
  time: '09:30:00',
}
const Preset = model('preset', {
  ...Object.fromEntries(Object.entries(DEFAULTS).map(([kind, value]) => [kind, field[kind]().default(value)])),
  price: field.decimal({ precision: 19, scale: 2 }).default('12345678901234567.89'),
})
const Team = model('team', {
  get captain() {
    return field.ref(Player, { onDelete: 'setNull' }).optional()
  },
})
const Player = model('player', { team: field.ref(Team), code: field.text({ max: 768 }).unique().optional() })
const Node = model('node', {
  get parent() {
    return field.ref(Node).optional()
  },
})
const many = (count, max) => Array.from({ length: count }, (_, at) => [`c${max}x${at}`, max])
const WIDE = [...many(30, 700), ...many(70, 255), ...many(50, 60), ...many(1, 20_000)]
const Wide = model('wide', Object.fromEntries(WIDE.map(([name, max]) => [name, field.text({ max })])))

onEachDatabase('tables built from models', ({ url, name }) => {
  const app = sharedApp({ models: [Preset, Team, Player, Node, Wide], database: url })

  test('give a row that plain SQL inserts its defaults', async () => {
    await raw(app, sql`insert into preset (id) values (7)`)
    expect(await app.db(Preset).get(7)).toEqual({ id: 7, ...DEFAULTS, price: '12345678901234567.89' })
  })

  test('keep text that looks like a number as text', async () => {
    const { id } = await app.db(Preset).create({ text: '007', longText: '1e3', json: '1.50' })
    expect(await app.db(Preset).get(id)).toMatchObject({ text: '007', longText: '1e3', json: '1.50' })
  })

  test('enforce foreign keys that form a circle', async () => {
    const refusal = { code: 'foreign_key_violation' }
    await expect(raw(app, 'insert into team (captain_id) values (99)')).rejects.toMatchObject(refusal)
    await expect(raw(app, 'insert into player (team_id) values (99)')).rejects.toMatchObject(refusal)
    const team = await app.db(Team).create({})
    const player = await app.db(Player).create({ teamId: team.id })
    await app.db(Team).update(team.id, { captainId: player.id })
    await app.db(Player).delete(player.id)
    expect(await app.db(Team).get(team.id)).toEqual({ id: team.id, captainId: null })
  })

  test('index each ref', async () => {
    const indexes = (await structureOf(app)).join('\n')
    expect(indexes).toMatch(/player_team_id_\w+_idx/)
    expect(indexes).toMatch(/team_captain_id_\w+_idx/)
  })

  test('hold a full row of a very wide model', async () => {
    const values = Object.fromEntries(WIDE.map(([column, max]) => [column, '🚢'.repeat(max)]))
    const { id } = await app.db(Wide).create(values)
    expect(await app.db(Wide).get(id)).toEqual({ id, ...values })
  })

  test('tell unique values apart by case, trailing space and last character', async () => {
    const { id: teamId } = await app.db(Team).create({})
    const start = 'é'.repeat(767)
    for (const code of ['a', 'A', 'a ', `${start}1`, `${start}2`]) await app.db(Player).create({ teamId, code })
    await expect(app.db(Player).create({ teamId, code: 'a' })).rejects.toMatchObject({ fields: ['code'] })
  })

  // MariaDB checks after each row, and has no way to wait for the end of the statement.
  if (name !== 'MariaDB') {
    test('let one statement delete rows that refer to each other', async () => {
      await raw(app, 'insert into node (id, parent_id) values (1, null), (2, 1), (3, 2)')
      await expect(raw(app, 'delete from node where id < 3')).rejects.toMatchObject({ code: 'foreign_key_violation' })
      await raw(app, 'delete from node')
      expect(await app.db(Node).count()).toBe(0)
    })
  }
})

test.each([
  ['long text', { body: field.longText().index() }, {}],
  ['a URL of the usual length', { body: field.url().unique() }, {}],
  ['bytes without a max', { body: field.bytes().unique() }, {}],
  [
    'texts too long together',
    { body: field.text({ max: 400 }), more: field.text({ max: 369 }) },
    { indexes: [['body', 'more']] },
  ],
])('an index on %s is refused', async (_what, fields, options) => {
  await expect(testApp({ pages: false, models: [model('page', fields, options)] })).rejects.toThrow(
    /"page" cannot have an index on "body".*at most 768 characters/,
  )
})
