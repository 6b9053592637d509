import { field, model } from 'purlin'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { failureOf, newProject, raw, states } from './project.ts'

const item = (fields, options) => model('item', fields, options)

/** A project whose table `item` holds these rows. */
async function filled(url, fields, rows, options) {
  const project = await newProject(url)
  const Item = item(fields, options)
  const app = await project.migrateTo([Item])
  for (const row of rows) await app.db(Item).create(row)
  return project
}

async function valuesOf(app, name) {
  return (await app.db(app.options.models[0]).all()).map((row) => row[name])
}

onEachDatabase('stored values', ({ url }) => {
  test('survive widening, and are cut only with consent', async () => {
    const sku = (max) => [item({ sku: field.text({ max }) })]
    const project = await filled(url, { sku: field.text({ max: 20 }) }, [
      { sku: 'AB-1234' },
      { sku: '🚢🚢🚢🚢' },
      { sku: 'abcd ' },
    ])
    expect(await valuesOf(await project.migrateTo(sku(40)), 'sku')).toEqual(['AB-1234', '🚢🚢🚢🚢', 'abcd '])

    const app = await project.change(sku(4))
    const error = await failureOf(app.migrations.up())
    expect(error.code).toBe('consent_needed')
    expect(error.message).toMatch(/item.sku is longer than 4 characters in 2 rows.*purlin migrate up --allow-data-loss/)
    expect(await valuesOf(app, 'sku')).toEqual(['AB-1234', '🚢🚢🚢🚢', 'abcd '])
    expect(await states(app)).toEqual(['applied', 'applied', 'pending'])

    await app.migrations.up({ allowDataLoss: true })
    expect(await valuesOf(app, 'sku')).toEqual(['AB-1', '🚢🚢🚢🚢', 'abcd'])
  })

  test('are dropped only with consent, which is asked before any step runs', async () => {
    const optional = field.text().optional()
    const project = await filled(url, { phone: optional, fax: optional }, [{ phone: '1' }, { phone: '2' }, {}])
    const app = await project.change([item({}), model('extra', {})])
    const asked = []
    const error = await failureOf(
      app.migrations.up({ prompts: { confirm: async (question) => !asked.push(question) } }),
    )
    expect(asked).toEqual(['Dropping item.phone would lose its value in 2 rows. Go ahead?'])
    expect(error.message).toContain('None of its steps took effect.')
    await expect(raw(app, 'select * from extra')).rejects.toThrow()
    await app.migrations.up({ prompts: { confirm: async () => true } })

    const emptied = await project.change([])
    await expect(emptied.migrations.up()).rejects.toThrow('Dropping the table item would lose its 3 rows.')
  })

  test('need no further consent where the step gives it, except on the way down', async () => {
    const project = await filled(url, { phone: field.text() }, [{ phone: '1' }])
    project.write(
      '9_swap',
      "step.dropColumn('item', 'phone', { allowDataLoss: true, fill: 'unknown' })",
      "step.addColumn('item', 'rank', { type: 'integer', default: 3 })",
    )
    const app = project.open()
    await app.migrations.up()
    await expect(app.migrations.down()).rejects.toThrow(
      /item.rank would lose its value in 1 row.*migrate down --allow-data-loss/,
    )
    expect(await states(app)).toEqual(['applied', 'applied'])
    await app.migrations.down({ allowDataLoss: true })
    expect(await raw(app, 'select * from item')).toEqual([[1, 'unknown']])
  })

  test('get a value in a new required column, from the file or when it runs', async () => {
    const project = await filled(url, { note: field.text().optional() }, [{}, { note: 'kept' }])
    const fields = { note: field.text(), due: field.date(), rank: field.integer(), open: field.boolean().default(true) }
    const app = await project.change([item(fields)], { fill: { 'item.due': '2027-01-31', 'item.note': "it's" } })
    await expect(app.migrations.up()).rejects.toThrow(
      /item.rank is required, and would be empty in 2 rows.*--fill item.rank=VALUE/,
    )
    await expect(app.migrations.up({ fill: { 'item.rank': 'high' } })).rejects.toThrow('Enter a whole number.')
    await app.migrations.up({ fill: { 'item.rank': '5' } })
    expect(await app.db(app.options.models[0]).all()).toEqual([
      { id: 1, note: "it's", due: '2027-01-31', rank: 5, open: true },
      { id: 2, note: 'kept', due: '2027-01-31', rank: 5, open: true },
    ])
    await expect(raw(app, "insert into item (note, due) values ('a', '2027-01-01')")).rejects.toMatchObject({
      code: 'not_null_violation',
    })
  })

  const money = (precision, scale) => field.decimal({ precision, scale })
  test.each([
    [
      'rounded decimals',
      money(19, 3),
      ['1.500', '-1.505'],
      money(6, 2),
      ['1.50', '-1.51'],
      '1 row: 1 would be cut or rounded',
    ],
    [
      'codes as numbers',
      field.text(),
      ['12', '007', 'n/a'],
      field.integer().optional(),
      [12, 7, null],
      '2 rows: 1 would be cut or rounded and 1 would be emptied',
    ],
    [
      'instants as days',
      field.instant(),
      [new Date('2027-01-31'), new Date('2027-01-31T23:00Z')],
      field.date(),
      ['2027-01-31', '2027-01-31'],
      '1 row',
    ],
  ])('become %s only with consent', async (_what, from, before, to, after, count) => {
    const project = await filled(
      url,
      { value: from },
      before.map((value) => ({ value })),
    )
    const app = await project.change([item({ value: to })])
    await expect(app.migrations.up()).rejects.toThrow(`cannot hold exactly in ${count}`)
    expect(await valuesOf(project.open([item({ value: from })]), 'value')).toEqual(before)
    await app.migrations.up({ allowDataLoss: true })
    expect(await valuesOf(app, 'value')).toEqual(after)
  })

  test('that a required column or a key cannot hold stop the migration, whatever the consent', async () => {
    const project = await filled(
      url,
      { code: field.text(), size: field.bigint() },
      [{ code: 'abc', size: 2n ** 60n }],
      { key: ['code'] },
    )
    const app = project.open()
    project.write('9_x', "step.changeColumn('item', 'size', { type: 'integer' })")
    await expect(app.migrations.up({ allowDataLoss: true })).rejects.toThrow(
      'item.size has a value that integer cannot hold in 1 row.',
    )
    project.write('9_x', "step.changeColumn('item', 'code', { type: 'text', max: 2 })")
    await expect(app.migrations.up({ allowDataLoss: true })).rejects.toThrow('a key is never cut')
    expect(await raw(app, 'select code, size from item')).toEqual([['abc', 2n ** 60n]])
  })

  test('are converted in every batch of a table with a key of two columns', async () => {
    const fields = (value) => ({ a: field.text(), b: field.integer(), value })
    const project = await filled(url, fields(field.text()), [], { key: ['a', 'b'] })
    const rows = Array.from({ length: 1100 }, (_, at) => `('${'xyX'[at % 3]}', ${at}, '${at}')`)
    await raw(project.open(), `insert into item (a, b, value) values ${rows.join()}`)
    const app = await project.migrateTo([item(fields(field.integer()), { key: ['a', 'b'] })])
    expect(await raw(app, 'select count(*) from item where value = b')).toEqual([[1100]])
  })

  test('of children outlive a change to their parent, and keys are never given out twice', async () => {
    const models = (number) => {
      const Invoice = model('invoice', { number })
      return [Invoice, model('line', { invoice: field.ref(Invoice, { onDelete: 'cascade' }) })]
    }
    const project = await newProject(url)
    const old = await project.migrateTo(models(field.text().optional()))
    await raw(old, "insert into invoice (number) values ('A'), ('B')")
    await raw(old, 'delete from invoice where id = 2')
    await raw(old, 'insert into line (invoice_id) values (1), (1)')

    const [Invoice, Line] = models(field.text())
    const app = await project.migrateTo([Invoice, Line])
    expect(await app.db(Line).count()).toBe(2)
    expect((await app.db(Invoice).create({ number: 'C' })).id).toBe(3)
    await expect(raw(app, 'insert into line (invoice_id) values (9)')).rejects.toMatchObject({
      code: 'foreign_key_violation',
    })
    await raw(app, 'delete from invoice where id = 1')
    expect(await app.db(Line).count()).toBe(0)
  })

  test('that name no row stop a new foreign key', async () => {
    const project = await filled(url, { ownerId: field.integer().optional() }, [{ ownerId: 4 }, {}])
    const Owner = model('owner', {})
    const app = await project.change([item({ owner: field.ref(Owner).optional() }), Owner])
    await expect(app.migrations.up()).rejects.toThrow('item.owner_id names no row of owner in 1 row.')
  })

  test('are numbered when the table gets a generated key, and numbering goes on', async () => {
    const project = await filled(url, { code: field.text() }, [{ code: 'b' }, { code: 'a' }], { key: ['code'] })
    const Item = item({ code: field.text().unique() })
    const app = await project.migrateTo([Item])
    await app.db(Item).create({ code: 'c' })
    expect(await raw(app, 'select id, code from item order by id')).toEqual([
      [1, 'a'],
      [2, 'b'],
      [3, 'c'],
    ])
    await app.migrations.down({ allowDataLoss: true })
    expect(await raw(app, 'select * from item order by code')).toEqual([['a'], ['b'], ['c']])
  })
})

test('a rebuild on SQLite keeps indexes, triggers and views that were made by hand, and refuses to lose a column', async () => {
  const project = await filled(undefined, { name: field.text().optional() }, [{ name: 'a' }])
  const app = await project.change([item({ name: field.text() })])
  await raw(app, 'create index by_hand on item (lower(name))')
  await raw(app, 'create view names as select name from item')
  await raw(
    app,
    'create trigger shout after insert on item begin update item set name = upper(name) where id = new.id; end',
  )
  await raw(app, 'alter table item add column stray text')
  await expect(app.migrations.up()).rejects.toThrow('has a column "stray" that no migration made')
  expect(await raw(app, 'pragma foreign_keys')).toEqual([[1]])

  await raw(app, 'alter table item drop column stray')
  await app.migrations.up()
  await raw(app, "insert into item (name) values ('b')")
  expect(await raw(app, 'select name from names')).toEqual([['a'], ['B']])
  expect(await raw(app, "select tbl_name from sqlite_schema where name = 'by_hand'")).toEqual([['item']])
  expect(await raw(app, 'pragma foreign_key_check')).toEqual([])
})
