import { expect, onTestFinished, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { legacyDatabase } from './legacy.ts'

const UUID = '0b9c8a52-7a5e-4a53-9d55-0d6f6f0c1a11'
const AT = new Date('2024-01-02T03:04:05Z')

/** A type, a value in SQL, and that value as its field gives it. */
const COMMON = [
  ['bigint', '9007199254740993', 9007199254740993n],
  ['decimal(20, 4)', '12.5', '12.5000'],
  ['boolean default true', 'false', false],
  ['date', "'2024-02-29'", '2024-02-29'],
  ['time', "'09:30:00'", '09:30:00'],
  ['json', "'[1, {}]'", [1, {}]],
  ['uuid', `'${UUID}'`, UUID],
  ['timestamp null default current_timestamp', "'2024-01-02 03:04:05'", AT],
  ['varchar(5000)', "'Ärzte'", 'Ärzte'],
]
const TYPES = {
  SQLite: [
    ['blob', "x'01ff'", new Uint8Array([1, 255])],
    ['', '7', 7],
    ['numeric', '1.5', 1.5],
    ['decimal(10, 2)', '1.005', 1.005],
    ['varchar(2)', "'longer'", 'longer'],
    ['integer', "'n/a'", 'n/a'],
    ['boolean', "'t'", true],
    ['boolean', '-1', true],
    ['datetime', '1704164645', AT],
    ['datetime', "'2024-01-02T03:04:05.000Z'", AT],
    ['date', "'2024-01-02 00:00:00'", '2024-01-02'],
    ['date', "'2024-02-30'", '2024-02-30'],
  ],
  PostgreSQL: [
    ['bytea', "'\\x01ff'", new Uint8Array([1, 255])],
    ['real', '0.1', 0.1],
    ['numeric', '1.125', '1.125'],
    ['jsonb', "'[1]'", [1]],
    ['timestamptz default now()', "'2024-01-02 12:04:05+09'", AT],
    ['timestamp(0)', "'2024-01-02 03:04:05'", AT],
    ['timestamp', "'infinity'", 'infinity'],
    ['interval', "'2 days'", '2 days'],
    ['cidr', "'10.0.0.0/8'", '10.0.0.0/8'],
    ['text[]', "'{a,b}'", '{a,b}'],
    ['point', "'(1,2)'", '(1,2)'],
    ['uuid default gen_random_uuid()', `'${UUID}'`, UUID],
  ],
  MariaDB: [
    ['blob', "x'01ff'", new Uint8Array([1, 255])],
    ['float', '0.1', 0.1],
    ["bit(1) default b'1'", '0', false],
    ['tinyint(1)', '3', 3],
    ['int unsigned', '4000000000', 4_000_000_000],
    ['year', '2024', 2024],
    ["set('a', 'b')", "'a,b'", 'a,b'],
    ['time', "'100:00:00'", '100:00:00'],
    ['varchar(9) character set latin1', "'Ärzte'", 'Ärzte'],
    ['varchar(9) character set utf8mb3', "'Ärzte'", 'Ärzte'],
  ],
}

onEachDatabase('a column', ({ name, url }) => {
  async function inspected(script) {
    const legacy = await legacyDatabase(url, script)
    onTestFinished(legacy.drop)
    await (await legacy.inspect({ adopt: true })).app.migrations.up()
    return legacy
  }

  test('of any type can be read, found by its value and written again', async () => {
    const types = [...COMMON, ...TYPES[name]]
    const { rows, app } = await inspected(`
      create table things (id SERIAL, ${types.map(([type], at) => `c${at} ${type}`)});
      insert into things (${types.map((_, at) => `c${at}`)}) values (${types.map(([, text]) => text)});`)
    const values = Object.fromEntries(types.map(([, , value], at) => [`c${at}`, value]))
    expect(await rows.thing.get(1)).toEqual({ id: 1, ...values })
    await rows.thing.create(values)
    expect(await rows.thing.get(2)).toEqual({ id: 2, ...values })
    for (const [at, [type, , value]] of types.entries()) {
      if (type.startsWith('json')) continue
      const query = rows.thing.where({ [`c${at}`]: value }).orderBy(`c${at}`)
      expect(await query.all(), type).toHaveLength(2)
      if (value !== 'Ärzte') continue
      expect(await rows.thing.where({ [`c${at}`]: { contains: 'äRZ' } }).count(), type).toBe(2)
      expect(await rows.thing.where({ [`c${at}`]: { contains: 'ks東🚢' } }).count(), type).toBe(0)
    }
    expect(await rows.thing.create({})).toMatchObject({ c2: true, c7: expect.any(Date) })
    expect(await app.check()).toEqual([])
  })

  test('with a unique index of any name is named when a value is taken', async () => {
    const { rows } = await inspected(`create table things (id SERIAL, "Code" varchar(5));
      create unique index legacy_1 on things ("Code");
      insert into things ("Code") values ('a');`)
    await expect(rows.thing.create({ code: 'a' })).rejects.toMatchObject({ code: 'unique_violation', fields: ['code'] })
  })

  test('that an undeclared index uses is not dropped or converted behind its back', async () => {
    const legacy = await inspected(`create table things (id SERIAL, code varchar(5));
      sqlite,postgres: create unique index odd on things (code) where id > 1;
      mysql: create unique index odd on things (code(2));`)
    legacy.edit('thing', 'text({ max: 5 })', 'integer()')
    await (await legacy.load()).app.migrations.make()
    await expect(legacy.app.migrations.up()).rejects.toThrow('The index odd')
  })

  test('of a view that is called id finds its rows, and other views page by all that they have', async () => {
    const { rows } = await inspected(`create table things (id SERIAL, size int);
      insert into things (size) values (3), (null), (1);
      create view named as select id, size from things;
      create view sizes as select size from things;`)
    expect(await rows.named.get(3)).toEqual({ id: 3, size: 1 })
    const first = await rows.size.cursorPage({ size: 2 })
    const rest = await rows.size.cursorPage({ size: 2, cursor: first.next })
    expect([...first.items, ...rest.items]).toEqual([{ size: 1 }, { size: 3 }, { size: null }])
  })

  if (name !== 'SQLite')
    test('of microseconds is not trusted to single out a row for a write', async () => {
      const { rows } = await inspected(`create table things (seen STAMP primary key, size int);
        insert into things values ('2024-01-02 03:04:05.0001', 1), ('2024-01-02 03:04:05.0002', 2);`)
      expect(await rows.thing.count()).toBe(2)
      await expect(rows.thing.where({ size: 1 }).deleteMany()).rejects.toThrow('read-only')
    })

  if (name === 'MariaDB')
    test('with dates of zero is text', async () => {
      const { rows, notes } = await inspected(`create table things (id SERIAL, seen datetime);
        set statement sql_mode = '' for insert into things (seen) values ('0000-00-00 00:00:00');`)
      expect(await rows.thing.all()).toEqual([{ id: 1, seen: '0000-00-00 00:00:00' }])
      expect(notes).toEqual([expect.stringContaining('things.seen is declared as datetime but holds other values')])
    })
})
