import { field, model } from 'purlin'
import { testApp } from 'purlin/testing'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { newProject, raw, structureOf } from './project.ts'

const text = (max) => field.text({ max })
const wide = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`c${at}`, text(700).default(`é${at}`)]))

function shop(code, amount, onDelete) {
  const Shelf = model('shelf', { [code.name]: code.field, row: field.integer(), amount }, { key: [code.name, 'row'] })
  const by = ['shelfCode', 'shelfRow']
  return [
    Shelf,
    model('box', { shelfCode: text(code.max), shelfRow: field.integer(), shelf: field.ref(Shelf, { by, onDelete }) }),
  ]
}

function family(parentOptions, refine = (ref) => ref) {
  const Parent = model('parent', {}, parentOptions)
  return [Parent, model('child', { parent: refine(field.ref(Parent)) })]
}

function tagging(options, through) {
  const Tag = model('tag', {})
  const Post = model('post', {
    get tags() {
      return field.manyToMany(Tag, through ? { through: Link } : options)
    },
  })
  const Link = model('postTags', { post: field.ref(Post), tag: field.ref(Tag), note: text(9).default('none') })
  return through ? [Tag, Post, Link] : [Tag, Post]
}

const FAMILY = ['insert into parent (id) values (5)', 'insert into child (parent_id) values (5)']
const TAGS = [
  'insert into tag (id) values (2)',
  'insert into post (id) values (3)',
  'insert into post_tags (post_id, tag_id) values (3, 2)',
]

const CHANGES = {
  'a key of two columns is renamed and widened under its ref, while another column changes type': {
    before: shop({ name: 'code', field: text(5), max: 5 }, text(9), 'restrict'),
    after: shop({ name: 'label', field: text(9).renamedFrom('code'), max: 9 }, field.integer(), 'cascade'),
    rows: ["insert into shelf values ('a', 1, '12')", "insert into box (shelf_code, shelf_row) values ('a', 1)"],
    query: 'select label, amount from shelf join box on shelf_code = label',
    answer: [['a', 12]],
  },
  'a numbered key becomes a random one': {
    before: family({}),
    after: family({ key: 'random' }),
    rows: FAMILY,
    query: 'select parent.id from parent join child on parent_id = parent.id',
    answer: [['5']],
  },
  'empty tables get UUID keys': {
    before: family({}),
    after: family({ key: 'uuid' }),
    query: 'select * from child',
    answer: [],
  },
  'a ref becomes unique': {
    before: family({}),
    after: family({}, (ref) => ref.unique()),
    rows: FAMILY,
    query: 'select parent_id from child',
    answer: [[5]],
  },
  'a relation becomes ordered': {
    before: tagging({}),
    after: tagging({ ordered: true }),
    rows: TAGS,
    query: 'select post_id, tag_id, position from post_tags',
    answer: [[3, 2, 0]],
  },
  'a link table becomes a model': {
    before: tagging({}),
    after: tagging({}, true),
    rows: TAGS,
    query: 'select id, post_id, tag_id, note from post_tags',
    answer: [[1, 3, 2, 'none']],
  },
  "a table outgrows MariaDB's limit for a row": {
    before: [model('wide', wide(22))],
    after: [model('wide', wide(25))],
    rows: ["insert into wide (c0) values ('🚢')"],
    query: 'select c0, c1, c24 from wide',
    answer: [['🚢', 'é1', 'é24']],
  },
}

onEachDatabase('up gives the tables of the models, and down the old ones,', ({ url }) => {
  test.each(Object.entries(CHANGES))('when %s', async (_what, { before, after, rows = [], query, answer }) => {
    const project = await newProject(url)
    const contents = (app) => Promise.all(before.map((kind) => app.db(kind).all()))
    const old = await project.migrateTo(before)
    for (const statement of rows) await raw(old, statement)
    const [structure, stored] = [await structureOf(old), await contents(old)]

    const app = await project.migrateTo(after)
    await using direct = await testApp({ models: after, database: url, pages: false })
    expect(await raw(app, query)).toEqual(answer)
    expect(await structureOf(app)).toEqual(await structureOf(direct))

    await app.migrations.down({ allowDataLoss: true })
    expect(await structureOf(app)).toEqual(structure)
    expect(await contents(project.open(before))).toEqual(stored)
  })
})
