import { field, model, tagged } from 'purlin'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { failureOf, newProject, raw } from './project.ts'

const contact = (fields) => [model('contact', fields)]

onEachDatabase('a rename', ({ url }) => {
  test('of a field keeps its values, and its unique error names the new field', async () => {
    const project = await newProject(url)
    await raw(
      await project.migrateTo(contact({ phone: field.text().unique() })),
      "insert into contact (phone) values ('555-0100')",
    )
    const [Contact] = contact({ mobile: field.text().unique().renamedFrom('phone') })
    const app = await project.migrateTo([Contact])
    expect(await app.db(Contact).all()).toEqual([{ id: 1, mobile: '555-0100' }])
    await expect(app.db(Contact).create({ mobile: '555-0100' })).rejects.toMatchObject({ fields: ['mobile'] })
  })

  test('of a model carries its links and tags along, both ways', async () => {
    const Label = model('label', {})
    const Ticket = model('ticket', { code: field.text().unique(), labels: field.manyToMany(Label) })
    const Issue = model(
      'issue',
      { code: field.text().unique(), labels: field.manyToMany(Label) },
      { renamedFrom: 'ticket' },
    )
    const project = await newProject(url)
    const old = await project.migrateTo([Ticket, Label])
    await old.db(Label).create({})
    await old.db(Ticket).create({ code: 'a' })
    await raw(old, 'insert into ticket_labels (ticket_id, label_id) values (1, 1)')
    await raw(old, "insert into purlin_tags values ('ticket', '1', '', 'urgent'), ('label', '1', '', 'other')")

    const app = await project.migrateTo([Issue, Label])
    const expected = [{ id: 1, code: 'a', labels: [{ id: 1 }] }]
    expect(await app.db(Issue).where(tagged('urgent')).with('labels').all()).toEqual(expected)
    expect(await app.db(Label).where(tagged('other')).count()).toBe(1)
    await expect(app.db(Issue).create({ code: 'a' })).rejects.toMatchObject({ fields: ['code'] })

    await app.migrations.down()
    expect(await project.open([Ticket, Label]).db(Ticket).where(tagged('urgent')).with('labels').all()).toEqual(
      expected,
    )
  })
})

/** The steps of the migration from one set of models to another. */
async function stepsBetween(before, after, answers = {}) {
  const project = await newProject()
  await project.change(before)
  const made = await project.open(after).migrations.make(answers)
  expect(await project.open(after).migrations.make()).toEqual([])
  return made.flatMap(({ steps }) => steps)
}

const text = field.text().optional()

test('a rename that cannot be told from a drop stops, and names both ways on', async () => {
  const error = await failureOf(stepsBetween(contact({ phone: text }), contact({ mobile: text })))
  expect(error.code).toBe('rename_or_drop')
  expect(error.message).toMatch(/--rename contact.phone=mobile or with --drop contact.phone/)
  await expect(stepsBetween([model('a', {})], [model('b', {})])).rejects.toThrow('--rename a=b')
})

test.each([
  [{ rename: { 'contact.phone': 'mobile' } }, ['rename contact.phone to mobile', 'add column contact.fax']],
  [{ drop: ['contact.phone'] }, ['add column contact.fax', 'add column contact.mobile', 'drop column contact.phone']],
  [
    { prompts: { confirm: async (question) => question === 'Was contact.phone renamed to mobile?' } },
    ['rename contact.phone to mobile', 'add column contact.fax'],
  ],
])('the answer %j settles it', async (answers, steps) => {
  expect(await stepsBetween(contact({ phone: text }), contact({ fax: text, mobile: text }), answers)).toEqual(steps)
})

test.each([
  [{ rename: { 'contact.phone': 'mobil' } }, 'Did you mean "mobile"?'],
  [{ drop: ['contact.phone', 'contact.phon'] }, 'contact.phon is not gone from the models.'],
  [{ drop: ['contact.phone'], fill: { 'contact.mobile': 'x' } }, 'contact.mobile needs no value.'],
])('the mistaken answer %j is refused', async (answers, message) => {
  await expect(stepsBetween(contact({ phone: text }), contact({ mobile: text }), answers)).rejects.toThrow(message)
})

const Tag = model('tag', {})
const Other = model('other', {})

test.each([
  [
    'a new field takes the old name',
    contact({ phone: text }),
    contact({ phone: text, mobile: text.renamedFrom('phone') }),
    ['rename contact.phone to mobile', 'add column contact.phone'],
  ],
  [
    'two fields move up by one',
    contact({ a: text, b: text }),
    contact({ b: text.renamedFrom('a'), c: text.renamedFrom('b') }),
    ['rename contact.b to c', 'rename contact.a to b'],
  ],
  [
    'a field with a spent declaration gets a column name',
    contact({ phone: text, mobile: text }),
    contact({ phone: text, mobile: text.renamedFrom('phone').column('cell') }),
    ['rename contact.mobile to cell'],
  ],
  ['a model gets a table name', [model('a', {})], [model('a', {}, { table: 'all_a' })], ['rename table a to all_a']],
  [
    'a model keeps its table, and a new one takes its name',
    [model('a', {}, { table: 'things' })],
    [model('a', {}), model('b', {}, { table: 'things', renamedFrom: 'a' })],
    ['rename model a to b', 'create table a'],
  ],
  [
    'a model with a spent declaration gets a table name',
    [model('a', {}), model('b', {})],
    [model('a', {}), model('b', {}, { table: 'bees', renamedFrom: 'a' })],
    ['rename table b to bees'],
  ],
  [
    'a many-to-many relation is renamed',
    [Tag, model('post', { tags: field.manyToMany(Tag) })],
    [Tag, model('post', { topics: field.manyToMany(Tag, { renamedFrom: 'tags' }) })],
    ['rename table post_tags to post_topics'],
  ],
  [
    'a many-to-many relation gets another target',
    [Tag, Other, model('post', { tags: field.manyToMany(Tag) })],
    [Tag, Other, model('post', { tags: field.manyToMany(Other) })],
    ['drop table post_tags', 'create table post_tags'],
  ],
])('when %s', async (_what, before, after, steps) => {
  expect(await stepsBetween(before, after)).toEqual(steps)
})

test('a key that a ref holds is not swapped beneath it', async () => {
  const models = (options) => {
    const Country = model('country', { code: field.text() }, options)
    return [Country, model('city', { country: field.ref(Country) })]
  }
  await expect(stepsBetween(models({}), models({ key: ['code'] }))).rejects.toMatchObject({ code: 'key_in_use' })
})
