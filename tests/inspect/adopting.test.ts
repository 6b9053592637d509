import { expect, onTestFinished, test } from 'vitest'
import { failureOf, structureOf } from '../migrate/project.ts'
import { onEachDatabase } from '../support/databases.ts'
import { legacyDatabase } from './legacy.ts'
import { SHOP } from './shop.ts'

const LIBRARY = `
create table "Authors" (
  "AuthorId" SERIAL, -- numbered, of course
  sqlite: "Name" varchar(20) collate nocase not null,
  postgres: "Name" varchar(20) collate "POSIX" not null,
  mysql: "Name" varchar(20) character set latin1 not null comment 'it''s (a, name',
  "Code" varchar(8) unique,
  "Age" smallint check ("Age" >= 0),
  "Active" char(1) default 'Y' not null,
  "Favourite" int
  sqlite: references books (id) on delete set null not deferrable
);
create table books (
  id SERIAL,
  title varchar(30),
  pages varchar(10),
  author_id int not null,
  constraint written_by foreign key (author_id) references "Authors" ("AuthorId") on delete cascade on update cascade
);
postgres,mysql: alter table "Authors" add constraint liked foreign key ("Favourite") references books (id) on delete set null;
create index by_title on books (title);
create view titles as select title from books;
insert into "Authors" ("Name", "Code", "Age") values ('Ann', 'a', 40), ('Bob', 'b', null), ('Gone', 'g', 1);
delete from "Authors" where "Code" = 'g';
insert into books (title, pages, author_id) values ('One', '120', 1), ('Two', '80', 2);
`

onEachDatabase('adopted tables', ({ name, url }) => {
  async function adopt(script) {
    const legacy = await legacyDatabase(url, script)
    onTestFinished(legacy.drop)
    const structure = async () => (await structureOf(legacy.open())).filter((line) => !line.startsWith('purlin_'))
    const original = await structure()
    await (await legacy.inspect({ adopt: true })).app.migrations.up()
    async function migrate(options) {
      await (await legacy.load()).app.migrations.make(options)
      await legacy.app.migrations.up({ allowDataLoss: true })
      expect(await legacy.app.check()).toEqual([])
    }
    return Object.assign(legacy, { original, structure, migrate })
  }

  test('stay exactly as they are, up and down, and leave nothing for "make" to find', async () => {
    const shop = await adopt(SHOP)
    expect(await shop.app.migrations.make()).toEqual([])
    expect(await shop.app.check()).toEqual([])
    expect(await shop.structure()).toEqual(shop.original)
    await shop.app.migrations.down()
    expect(await shop.structure()).toEqual(shop.original)
    expect(await shop.rows.orderLine.count()).toBe(3)
  })

  test('are made in a database that lacks them, circles and all', async () => {
    const [library, empty] = [await adopt(LIBRARY), await legacyDatabase(url, '')]
    onTestFinished(empty.drop)
    const app = empty.open({ root: library.root, models: library.models })
    await app.migrations.up()
    expect(await app.db(library.models[0]).create({ name: 'Cy' })).toMatchObject({ id: 1, active: true })
    expect((await app.check()).map(({ problem }) => problem)).toEqual(['The database has no table "titles".'])
    await library.app.migrations.down()
    expect(await library.structure()).toEqual(library.original)
  })

  test('change in what the model changes, and keep their checks, collations, types and counter', async () => {
    const library = await adopt(LIBRARY)
    library.edit('author', '{ max: 20 })', '{ max: 50 }).index()')
    library.edit('author', 'field.integer().optional()', 'field.integer().default(18)')
    library.edit('author', '.unique()', '')
    library.edit('author', 'default(true)', 'default(false)')
    library.edit('author', '    code:', "    vip: field.boolean().storedAs({ true: 'Y', false: 'N' }),\n    code:")
    await library.migrate({ fill: { 'Authors.vip': 'yes' } })

    const { author, book } = library.rows
    expect(await author.all()).toMatchObject([
      { name: 'Ann', age: 40, vip: true, active: true },
      { name: 'Bob', age: 18 },
    ])
    expect(await book.count()).toBe(2)
    expect(await author.create({ name: 'x'.repeat(50), code: 'a', vip: false })).toMatchObject({ id: 4, active: false })
    await expect(author.update(1, { age: -1 })).rejects.toThrow(/check|Authors.Age/i)
    const structure = (await library.structure()).join('\n')
    expect(structure).toMatch(/Age \| smallint/i)
    if (name === 'SQLite') expect(await author.where({ name: 'ANN' }).count()).toBe(1)
    else expect(structure).toMatch(/Name .*(POSIX|latin1)/)

    await author.delete(4)
    await library.app.migrations.down({ allowDataLoss: true })
    expect(await library.rows.book.count()).toBe(2)
    await expect(library.run(`update "Authors" set "Code" = 'a'`)).rejects.toMatchObject({ code: 'unique_violation' })
  })

  test('can be renamed, converted, and rid of indexes and foreign keys that have names of their own', async () => {
    const library = await adopt(LIBRARY)
    library.edit('book', '.index()', '')
    library.edit('book', 'pages: field.text({ max: 10 })', 'pages: field.integer()')
    library.edit('book', ", { onDelete: 'cascade' }", '')
    library.edit('author', "table: 'Authors'", "table: 'writers'")
    library.edit('author', ".column('Code')", ".renamedFrom('Code')")
    await library.migrate()
    expect((await library.structure()).join()).not.toMatch(/by_title|written_by/)
    expect(await library.rows.book.sum('pages')).toBe(200)
    await expect(library.rows.author.delete({ code: 'a' })).rejects.toThrow('cannot be deleted')

    library.edit('author', /code: .*\n/, '')
    library.edit('author', /get favourite[^}]*}[^}]*},/, '')
    library.edit('book', /get authors[^}]*},/, '')
    await library.migrate()
    expect(await library.run('select * from writers order by 1')).toEqual([
      [1, 'Ann', 40, 'Y'],
      [2, 'Bob', null, 'Y'],
    ])
  })

  test('lose the checks of a converted column only with consent', async () => {
    const legacy = await adopt(`create table shelves (id SERIAL, "Width" int check ("Width" > 0), depth int,
        label varchar(9) check (label <> 'depth'));
      insert into shelves ("Width", depth) values (30, 20);`)
    async function convert(field) {
      legacy.edit('shelf', `${field}: field.integer()`, `${field}: field.float()`)
      await (await legacy.load()).app.migrations.make()
      return legacy.app.migrations.up()
    }
    await convert('depth')
    expect(await failureOf(convert('width'))).toMatchObject({
      code: 'consent_needed',
      message: expect.stringMatching(/shelves\.Width .*Width. > 0/),
    })
    await expect(legacy.run('update shelves set "Width" = 0')).rejects.toThrow()
    await legacy.app.migrations.up({ allowDataLoss: true })
    expect(await legacy.rows.shelf.update(1, { width: -0.5 })).toMatchObject({ width: -0.5, depth: 20 })
  })

  test('can be referred to by new tables and columns, whatever the type of their key', async () => {
    const library = await adopt(LIBRARY)
    library.edit('index', 'export const models = [', `$&model('review', { book: field.ref(Book) }), `)
    library.edit('index', /^/, "import { field, model } from 'purlin'\n")
    library.edit('book', '    pages:', '    get sequel() { return field.ref(Book).optional() },\n$&')
    await library.migrate()
    await library.rows.review.create({ bookId: 1 })
    await expect(library.run('insert into review (book_id) values (9)')).rejects.toMatchObject({
      code: 'foreign_key_violation',
    })
    await expect(library.run('update books set sequel_id = 9')).rejects.toMatchObject({ code: 'foreign_key_violation' })
    library.edit('index', 'field.ref(Book)', '$&.optional()')
    await library.migrate()
    await library.app.migrations.down({ count: 2, allowDataLoss: true })
    expect(await library.run('select * from books where id = 1')).toEqual([[1, 'One', '120', 1]])
  })

  test('can get another key', async () => {
    const legacy = await adopt(`create table codes (code varchar(5) primary key, name varchar(9));
      insert into codes values ('b', 'Bee'), ('a', 'Ay');`)
    legacy.edit('code', ", key: ['code']", '')
    await legacy.migrate()
    expect(await legacy.rows.code.create({ code: 'a' })).toEqual({ id: 3, code: 'a', name: null })
  })

  test('can start unmanaged, with refs that Purlin checks itself, and be adopted later', async () => {
    const library = await legacyDatabase(url, LIBRARY)
    onTestFinished(library.drop)
    await library.inspect()
    const review = "model('review', { book: field.ref(Book), others: field.manyToMany(Book) })"
    library.edit('index', 'export const models = [', `$&${review}, `)
    library.edit('index', /^/, "import { field, model } from 'purlin'\n")
    await (await library.load()).app.migrations.make()
    await library.app.migrations.up()
    await expect(library.rows.review.create({ bookId: 9 })).rejects.toMatchObject({ code: 'foreign_key_violation' })
    await library.rows.review.create({ bookId: 1, others: [1, 2] })
    await expect(library.rows.author.delete(1)).rejects.toThrow('review.bookId refers to it')
    await library.rows.author.delete(2)
    expect(await library.run('select book_id from review_others')).toEqual([[1]])

    for (const file of ['author', 'book']) library.edit(file, ', managed: false', '')
    const { app } = await library.load()
    expect((await app.migrations.make({ adopt: true }))[0].steps).toContain('adopt table books')
    await app.migrations.make()
    await app.migrations.up()
    expect(await app.check()).toEqual([])

    for (const file of ['author', 'book']) library.edit(file, / table: '\w+'/, '$&, managed: false')
    const [made] = await (await library.load()).app.migrations.make({ dryRun: true })
    expect(made.steps.join()).not.toContain('drop table')
  })

  test('must have the columns that the migration names', async () => {
    const legacy = await legacyDatabase(url, 'create table notes (id SERIAL, text varchar(9), extra int);')
    onTestFinished(legacy.drop)
    await legacy.inspect({ adopt: true })
    await legacy.run('alter table notes drop column extra')
    expect((await failureOf(legacy.app.migrations.up())).message).toContain('The table "notes" has no column "extra".')
  })

  if (name === 'SQLite')
    test('may have rows that referred to nothing all along', async () => {
      const library = await adopt(`${LIBRARY}
      pragma foreign_keys = off;
      insert into books (author_id) values (99);
      create table odd (title references books (title));
      create trigger shout after insert on books begin update books set title = upper(title); end;`)
      library.edit('book', '{ max: 30 }', '{ max: 40 }')
      await library.migrate()
      await library.run('drop table odd')
      await library.rows.book.create({ title: 'Three', authorId: 1 })
      expect((await library.rows.title.all()).map(({ title }) => title)).toEqual(['ONE', 'THREE', 'TWO', null])
    })
})
