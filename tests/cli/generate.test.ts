// @module-tag slow
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readField } from '../../src/cli/generate/field-words.ts'
import { register } from '../../src/cli/generate/register.ts'
import { readTables } from '../../src/cli/generate/tables-file.ts'
import { project, ROOT, run, temporaryFolder } from '../support/cli.ts'

const SHOP = `; Every kind of field, and of table
[Order line]
Product = ref cascade
note = ref note
buyer id = ref user
Amount = int default=1

[product]
name = varchar(8) unique
summary = longText optional
price = decimal(10, 2)
state = choice(draft, live) default=draft
sizes = choices(s, m, l)
category = ref
parent = ref product optional setNull
lines = many order_line
contact = email
site = url
code = uuid
weight = float
serial = bigint
sold = boolean
recalled = boolean optional
launch = date
opens = time default=09:30
seen = instant
added = instant default=now
extra = json
picture = bytes optional
pin = text secret optional

[form]
title = optional

[lookup category]
values = Lamps, O'Brien's $& chairs

[link product, form]
cost = decimal optional

[link product category]
[link form form]
`

function starterApp(files = {}) {
  const made = project(files)
  for (const part of ['app', 'app.ts', 'migrations']) {
    cpSync(join(ROOT, 'starter', part), join(made.folder, part), { recursive: true })
  }
  symlinkSync(join(ROOT, 'node_modules'), join(made.folder, 'node_modules'))
  const read = (path) => readFileSync(join(made.folder, path), 'utf8')
  const list = () => readdirSync(made.folder, { recursive: true }).filter((path) => !/^(node_modules|data)/.test(path))
  return {
    ...made,
    read,
    list,
    tool: (name, ...args) => run(join(ROOT, 'node_modules/.bin', name), args, { cwd: made.folder }),
  }
}

test('a file of tables gives an app that migrates, type-checks and passes its own tests', async () => {
  const app = starterApp({
    'shop.ini': SHOP,
    'vitest.config.mjs': `import base from '${ROOT}vitest.config.ts'
      export default { ...base, test: { testTimeout: 60_000, isolate: false, fileParallelism: false } }`,
    'categories.ts': `import app from './app.ts'
      import { Category } from './app/models/category.ts'
      console.log((await app.db(Category).all()).map(({ name }) => name).join('|'))
      await app.close()`,
  })
  const generated = await app.purlin(['generate', '--from', 'shop.ini', '--pages'])
  expect(generated.output).toContain('then open /order-lines, /products, /forms')
  expect(app.read('app.ts')).toContain("{ label: 'Order lines', href: '/order-lines' },")
  expect(app.read('app/pages/products/_form.ts')).toMatch(/'pin',\s+'categories',?\s*\]/)
  for (const shown of ['dateTime(row.seen)', 'choice(Product.fields.state, row.state)', 'row.forms.map']) {
    expect(app.read('app/pages/products/[id]/index.tsx')).toContain(shown)
  }
  expect((await app.purlin(['migrate', 'make', '--check'])).output).toContain('The migrations match the models.')
  expect((await app.purlin(['migrate', 'up'])).code).toBe(0)
  expect((await app.tool('tsx', 'categories.ts')).stdout).toBe("Lamps|O'Brien's $& chairs\n")
  expect((await app.tool('tsc')).output).toBe('')
  expect((await app.tool('vitest', 'run')).output).toMatch(/Tests +9 passed \(9\)/)
}, 180_000)

test('a list of fields gives a model, its migration and its place in the app; a mistake changes nothing', async () => {
  const app = starterApp()
  const before = [app.list(), app.read('app.ts')]
  const refused = await app.purlin(['generate', 'part', 'name', 'parent:ref:part', '--pages'])
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('each ref in part → part is required') })
  expect((await app.purlin(['generate', 'model', 'part', 'name'])).stderr).toContain('without "model"')
  expect([app.list(), app.read('app.ts')]).toEqual(before)

  expect((await app.purlin(['generate', 'Book', 'title', 'due:date:optional', 'note:ref'])).code).toBe(0)
  expect(app.read('app/models/book.ts')).toBe(`import { field, model } from 'purlin'
import { Note } from './note.ts'

export const Book = model(
  'book',
  {
    title: field.text(),
    due: field.date().optional(),
    note: field.ref(Note),
  },
  { stamps: true },
)
`)
  expect(app.read('app.ts')).toContain('models: [Note, Book],\n  policies: [notePolicy],')
  expect(app.list().filter((path) => /^migrations.*_create_book/.test(path))).toHaveLength(1)
  expect((await app.purlin(['generate', 'book', 'title'])).stderr).toContain('There is a model "book" already.')
})

test.each([
  ['txet', 'There is no kind of field "txet". Did you mean "text"?'],
  ['date:optinal', 'date does not know "optinal". Did you mean "optional"?'],
  ['file', 'cannot be generated. Leave it out, and add it to the model afterwards.'],
  ['text:long', 'text cannot take "long".'],
  ['decimal:50,2', 'precision 50'],
  ['choice', 'not a usable list of choices'],
  ['choice(a, b', 'is not closed'],
  ['choice:a,b:default=c', '"c" cannot be its default. Choose one of the options.'],
  ['ref:user:default=1', 'A relation cannot have a default'],
])('the field %s is refused', (description, problem) => {
  expect(() => readField('x', description)).toThrow(problem)
})

describe('a file of tables', () => {
  const read = (content) => {
    const file = join(temporaryFolder(), 'shop.ini')
    writeFileSync(file, content)
    return JSON.parse(JSON.stringify(readTables(file), (key, value) => (key === 'place' ? undefined : value)))
  }
  const clean = '[lookup taste]\nvalues = Süß, Café\n'

  test.each([
    ['with a byte order mark and CRLF', Buffer.from(`\uFEFF${clean.replaceAll('\n', '\r\n')}`)],
    ['as UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
    ['in Windows-1252', Buffer.from(clean, 'latin1')],
    ['in capitals, with spaces and comments', '\n[ LOOKUP Taste ] ; ours\n\n  Values=Süß ,Café, ; more later'],
  ])('reads the same %s', (_, content) => {
    expect(read(content)).toEqual(read(clean))
    expect(read(content)[0].values).toEqual(['Süß', 'Café'])
  })

  test('a link is named by the English plural', () => {
    const models = read('[sales person]\nx = text\n[analysis]\nx = text\n[link sales person, analysis]')
    expect(models.map(({ fields }) => fields[1].name)).toEqual(['analyses', 'salesPeople'])
  })

  test.each([
    ['name = text', 'line 1: This belongs to no table.'],
    ['[a]\n\nname text', 'line 3: This is neither a heading nor an entry.'],
    ['[a]\nname = text\nname = date', 'line 3: "name" is on line 2 already.'],
    ['[a]\nname = dtae', 'line 2: There is no kind of field "dtae". Did you mean "date"?'],
    ['[a]\nx = text\n[b', 'line 3: This heading is empty, or is not closed.'],
    ['[a]\nx = text\n[link a]', 'line 3: A link joins two tables.'],
    ['[a]\nx = text\n[b]', 'line 3: "b" has no fields.'],
    ["[a'); run(]\nx = text", 'line 1: "a\'); run(" cannot be the name of a model.'],
    ['[lookup a]\nvalues = x, x', 'line 2: "x" is there twice'],
    ['[lookup a]\nvalues = x\ncode = text', 'line 3: The values would have no "code".'],
  ])('%j names its line', (content, problem) => {
    expect(() => read(content)).toThrow(`shop.ini, ${problem}`)
  })
})

describe('app.ts', () => {
  const book = { name: 'Book', from: './app/models/book.ts' }
  const edited = (options) =>
    register(`import { createApp } from 'purlin'\nexport default createApp(${options})`, [book], [])?.split(
      'createApp(',
    )[1]

  test.each([
    ['{}', '{ models: [Book],})'],
    ['{ models: [] }', '{ models: [Book] })'],
    ['{ modules: [api({ models: [A] })], models: [A] }', '{ modules: [api({ models: [A] })], models: [A, Book] })'],
    ['{ /* models: [ */ models: [\n    A, // ]\n  ] }', '{ /* models: [ */ models: [\n    A,\n    Book, // ]\n  ] })'],
    [`{ models: [${'A'.repeat(99)}] }`, `{ models: [\n    ${'A'.repeat(99)},\n    Book,\n  ] })`],
    ['{ models }', undefined],
    ['{ ...shared }', undefined],
    ['options', undefined],
  ])('with %j becomes %j', (options, result) => {
    expect(edited(options)).toBe(result)
  })
})
