import { field, hooks, importFile, model, policy, previewImport } from 'purlin'
import { beforeEach, expect, test } from 'vitest'
import { each, failure, loggedApp } from '../data/support.ts'
import { actor, onEachDatabase } from '../support/databases.ts'
import { countsOf, csv, problemsOf, refusals, styled, workbook } from './support.ts'

const Maker = model('maker', {
  name: field.text(),
  code: field.text().unique(),
  hidden: field.boolean().default(false),
})
const Tag = model('tag', { name: field.text().unique() })
const Item = model(
  'item',
  {
    name: field.text({ max: 40 }),
    sku: field.text({ max: 20 }).optional().unique(),
    price: field.decimal({ precision: 10, scale: 2 }).optional(),
    cost: field.integer().optional().restricted({ read: 'billing', write: 'billing' }),
    grade: field.integer().default(1).restricted({ write: 'billing' }),
    branch: field.integer().default(1),
    due: field.date().optional(),
    seen: field.instant().optional(),
    title: field.translated().optional(),
    pin: field.text().optional().secret(),
    maker: field.ref(Maker).optional(),
    tags: field.manyToMany(Tag),
  },
  { stamps: true, version: true, history: true },
)
const Folder = model('folder', {
  name: field.text().unique(),
  get parent() {
    return field.ref(Folder, { onDelete: 'setNull' }).optional()
  },
})
const Stock = model(
  'stock',
  { shop: field.text(), day: field.date(), count: field.integer() },
  { key: ['shop', 'day'] },
)

const inBranch = () => ({ branch: 1 })
const options = {
  models: [Maker, Tag, Item, Folder, Stock],
  translations: { de: {} },
  policies: [
    policy(Item, { read: inBranch, create: inBranch, update: inBranch }),
    policy(Maker, { read: () => ({ hidden: false }) }),
  ],
  hooks: [hooks(Item, { afterSave: ({ name }) => name === 'Crash' && Promise.reject(new Error('A hook broke.')) })],
}

onEachDatabase('importing rows', ({ url }) => {
  const { app, sent } = loggedApp(url, options)
  const items = () => app.db(Item).orderBy('id')
  const as = (user) => ({ db: app.dbAs(user) })
  beforeEach(async () => {
    for (const one of [Item, Maker, Tag]) await app.db(one).everyRow().deleteMany()
    await app.db(Maker).createMany([
      { id: 1, name: 'Acme', code: 'AC' },
      { id: 2, name: 'Twin', code: 'T1' },
      { id: 3, name: 'Twin', code: 'T2' },
      { id: 4, name: 'Secret', code: 'SE', hidden: true },
    ])
    await app.db(Tag).createMany([{ name: 'red' }, { name: 'tall' }])
    await items().create({ id: 7, name: 'Old', sku: 'A', price: '5.00', cost: 3, makerId: 4 })
  })

  test('updates by the key behind a byte order mark, and reports an unknown header', async () => {
    expect(countsOf(await importFile(app, Item, csv('\ufeffid,name', '7,Lamp')))).toEqual([0, 1, 0])
    expect(await items().all()).toMatchObject([{ id: 7, name: 'Lamp', price: '5.00' }])
    expect(await refusals(app, Item, csv('id,name,prise', '7,Desk,1'))).toEqual([
      'C No field has this name. Did you mean "Price"? Choose a field, or leave the column out.',
    ])
    await importFile(app, Item, csv('id,Was,prise', '7,x,1'), { columns: { prise: 'price', '#B': null } })
    expect(await each('price', items())).toEqual(['1.00'])
  })

  test('matches by a unique field, and writes only rows that differ', async () => {
    const file = csv('sku,name,price', 'A,Old,', 'B,New,2.5')
    expect(countsOf(await importFile(app, Item, file, { by: ['sku'] }))).toEqual([1, 1, 0])
    expect(countsOf(await importFile(app, Item, file, { by: ['sku'] }))).toEqual([0, 0, 2])
    expect(await items().all()).toMatchObject([
      { price: null, version: 2 },
      { price: '2.50', version: 1 },
    ])
    expect((await failure(importFile(app, Item, file, { by: ['name'] }))).message).toMatch(/does not single out/)
  })

  test('matches by a key of two fields', async () => {
    await importFile(app, Stock, csv('shop,day,count', 'a,2027-01-31,1', 'b,2027-01-31,2'))
    const report = await importFile(app, Stock, csv('shop,day,count', 'a,31.01.2027,5', 'a,01.02.2027,6'))
    expect(countsOf(report)).toEqual([1, 1, 0])
    expect(await each('count', app.db(Stock).orderBy('shop', 'day'))).toEqual([5, 6, 2])
  })

  test('only inserts or only updates when told to', async () => {
    const file = csv('sku,name', 'A,Changed', 'B,New')
    expect(await refusals(app, Item, file, { mode: 'insert' })).toEqual(['A2 This is already taken.'])
    expect(await refusals(app, Item, file, { mode: 'update', by: ['sku'] })).toEqual([
      'A3 There is no such row to update.',
    ])
    expect(await refusals(app, Item, file, { mode: 'update' })).toEqual([
      expect.stringMatching(/the file needs: I[dD]/),
    ])
  })

  test('goes on numbering after the keys that a file gave', async () => {
    await importFile(app, Tag, csv('id,name', '5000,blue', ',green'))
    expect((await app.db(Tag).create({ name: 'later' })).id).toBeGreaterThan(5000)
  })

  test('stores nothing if a row is bad, and names every row and cell', async () => {
    const file = csv(
      'sku,name,price,due',
      'A,Fine,1.5,',
      'B,,abc,2027-02-30',
      '',
      'A,Again,1,',
      `C,${'x'.repeat(41)},1,`,
      'D,Short',
      'E,Long,1,,more',
      'F,Fine,1,',
    )
    const problems = await refusals(app, Item, file, { by: ['sku'] })
    expect(problems.map((one) => one.split(' ')[0])).toEqual(['B3', 'C3', 'D3', 'A5', 'B6', '7', 'E8'])
    expect(problems[3]).toBe('A5 Row 2 of the file has this too.')
    expect(await each('name', items())).toEqual(['Old'])
  })

  test('stores nothing if a hook or the progress callback throws', async () => {
    expect((await failure(importFile(app, Item, csv('name', 'Fine', 'Crash')))).message).toBe('A hook broke.')
    const onProgress = ({ done }) => done > 0 && Promise.reject(new Error('Stop.'))
    expect((await failure(importFile(app, Item, csv('name', 'Fine'), { onProgress }))).message).toBe('Stop.')
    expect(await items().count()).toBe(1)
  })

  test('previews with the same writes, and undoes them', async () => {
    const report = await previewImport(app, Item, csv('sku;name;price', 'A;Lamp;1.234,5', 'B;;1'), { by: ['sku'] })
    expect(report.sample).toEqual([
      { row: 2, outcome: 'updated', cells: ['A', 'Lamp', '1234.50'] },
      { row: 3, outcome: 'failed', cells: ['B', '', '1.00'] },
    ])
    expect(problemsOf(report)).toEqual(['B3 This field is required.'])
    expect(countsOf(await previewImport(app, Item, csv('name', 'a', 'b', 'c'), { first: 2 }))).toEqual([2, 0, 0])
    expect(await each('name', items())).toEqual(['Old'])
  })

  test('finds related rows by name, key or a chosen field', async () => {
    await importFile(app, Item, csv('name,maker,tags', 'a,Acme,"red, tall"', 'b,T2,', 'c,2,tall'))
    const rows = await items().where({ sku: null }).with('tags').all()
    expect(rows.map(({ makerId, tags }) => [makerId, tags.map(({ name }) => name)])).toEqual([
      [1, ['red', 'tall']],
      [3, []],
      [2, ['tall']],
    ])
    expect(await refusals(app, Item, csv('name,maker,tags', 'a,Twin,', 'b,Acme,pink'))).toEqual([
      'B2 "Twin" fits several rows of Maker. Use a field that tells them apart.',
      'C3 "pink" is not among the rows of Tag.',
    ])
    expect(await refusals(app, Item, csv('name,maker.code', 'a,Acme'))).toHaveLength(1)
    expect(await refusals(app, Item, csv('name,makerId', 'a,1', 'b,99'))).toEqual([expect.stringMatching(/^B3 /)])
  })

  test('lets a row name an earlier one as its parent', async () => {
    await importFile(app, Folder, csv('name,parent', 'top,', 'middle,top', 'low,middle', 'other,top'))
    const rows = await app.db(Folder).with('parent').orderBy('id').all()
    expect(rows.map(({ parent }) => parent?.name)).toEqual([undefined, 'top', 'middle', 'top'])
  })

  test('fills one language of a translated field, and keeps the others', async () => {
    await importFile(app, Item, csv('id,title', '7,Lamp'))
    await importFile(app, Item, csv('id,title.de', '7,Lampe'))
    expect(await each('title', items())).toEqual([{ en: 'Lamp', de: 'Lampe' }])
  })

  test('refuses a row that was changed since the file was made', async () => {
    await items().update(7, { name: 'Newer' })
    expect(await refusals(app, Item, csv('id,name,version', '7,Mine,1'))).toEqual([
      'C2 Someone has changed this row since the file was made.',
    ])
  })

  test('reads times in the zone of the user, and dates in none', async () => {
    const user = as({ ...actor(1), timeZone: 'Asia/Kolkata' })
    await importFile(user, Item, csv('id,due,seen', '7,2025-07-01,2025-07-01 00:30'))
    expect(await items().get(7)).toMatchObject({ due: '2025-07-01', seen: new Date('2025-06-30T19:00:00Z') })
    const cells = [7, styled('date', 45839), styled('moment', 45839 + 1 / 48)]
    const file = await workbook({ Items: [['id', 'due', 'seen'], cells] })
    expect(countsOf(await importFile(user, Item, file))).toEqual([0, 0, 1])
  })

  test('acts as the visitor', async () => {
    const clerk = as(actor(1))
    await items().create({ id: 8, name: 'Elsewhere', branch: 2 })
    const refused = (...lines) => refusals(clerk, Item, csv(...lines))
    expect(await refused('id,name', '8,Mine')).toEqual([
      'A2 There is no such row to update. To add one, leave this empty.',
    ])
    expect(await refused('id,branch', '7,2')).toEqual([expect.stringMatching(/^2 .*not allowed/)])
    expect(await refused('name,branch', 'a,1', 'b,2')).toEqual([expect.stringMatching(/^3 .*not allowed/)])
    expect(await refused('id,grade', '7,2')).toEqual(['B2 You are not allowed to change this field.'])
    expect(await refused('name,maker', 'a,Secret')).toEqual(['B2 "Secret" is not among the rows of Maker.'])
    for (const hidden of ['cost', 'pin']) expect((await refused(`id,${hidden}`, '7,3'))[0]).toMatch(/^B No field/)
    expect((await failure(importFile(clerk, Maker, csv('name,code', 'a,b')))).status).toBe(403)

    await importFile(clerk, Item, csv('id,name,grade,makerId', '7,Mine,1,4'))
    expect((await app.db.history(Item, 7).list())[0]).toMatchObject({ changes: { name: { to: 'Mine' } } })
    expect(await items().get(7)).toMatchObject({ updatedById: 1, cost: 3, makerId: 4 })
  })

  test('imports 5,000 different texts of a workbook in batches, with progress', async () => {
    const names = Array.from({ length: 5000 }, (_, at) => `東京倉庫-${at + 1}`)
    const file = await workbook({ Tags: [['name'], ...names.map((name) => [name])] })
    const steps = []
    const statements = await sent(() => importFile(app, Tag, file, { onProgress: (step) => steps.push(step) }))
    expect((await each('name', app.db(Tag).orderBy('id'))).slice(2)).toEqual(names)
    expect([steps[0], steps.at(-1)]).toEqual([0, 5000].map((done) => ({ done, total: 5000 })))
    expect(statements.length).toBeLessThan(200)
  })
})
