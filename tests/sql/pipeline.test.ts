import { createApp, field, model, sql } from 'purlin'
import { describe, expect, test, vi } from 'vitest'
import { databases, sharedApp } from '../support/databases.ts'

// Reading probe 1 waits for a lock that a test can hold, and reading probe 2 fails. Reads that travel together share `round`.
const Probe = model(
  'probe',
  { round: field.text(), waited: field.text().optional(), share: field.integer() },
  { managed: false, readOnly: true },
)
const VIEW = `create view probe as select id, now() || ' ' || pg_backend_pid() as round,
  case when id = 1 then cast(pg_advisory_xact_lock_shared(7) as text) end as waited, 1000 / (id - 2) as share from item`
const Item = model('item', { name: field.text(), bytes: field.bytes().optional() })
const QUICK = Array.from({ length: 12 }, (_, at) => at + 3)

const url = databases.find(({ name }) => name === 'PostgreSQL')?.url

describe.skipIf(!url)('reads at the same moment on PostgreSQL', () => {
  const shared = sharedApp({ models: [Item, Probe], database: url })
  const rounds = (probes) => new Set(probes.map(({ round }) => round)).size
  const waiting = async () =>
    (
      await shared.db.sql`select count(*) as n from pg_locks where locktype = 'advisory' and not granted
      and database = (select oid from pg_database where datname = current_database())`.all()
    )[0].n

  /** An app of its own, since each learns which statements are quick. */
  function newApp(onTestFinished, options = {}) {
    const database = { url: shared.database.connections.get().settings.url, ...options }
    const app = createApp({ env: {}, models: [Item, Probe], pages: false, database })
    onTestFinished(() => app.close())
    return { app, read: (ids) => ids.map((id) => app.db(Probe).get(id)) }
  }

  const untilBatched = (read) =>
    vi.waitFor(async () => expect(rounds(await Promise.all(read([...QUICK, 20])))).toBe(1), {
      timeout: 30_000,
      interval: 1,
    })

  /** Runs `work` while probe 1 cannot be read. */
  const whileLocked = (work) =>
    shared.db.transaction(async () => {
      await shared.db.sql`select pg_advisory_xact_lock(7)`.run()
      return work()
    })

  test.beforeAll(async () => {
    await shared.db(Item).createMany(Array.from({ length: 20 }, (_, at) => ({ name: `Item ${at + 1}` })))
    await shared.db.sql`drop table probe`.run()
    await shared.db.sql(sql.raw(VIEW)).run()
  })

  test('they share a round trip, and each gets its own row', async ({ onTestFinished }) => {
    const { app, read } = newApp(onTestFinished)
    await untilBatched(read)
    const found = await Promise.all([5, 99, 3, 5].map((id) => app.db(Probe).find(id)))
    expect(found.map((probe) => probe?.share)).toEqual([333, undefined, 1000, 333])
  })

  test('a slow one holds up neither those beside it nor those after it', async ({ onTestFinished }) => {
    const { read } = newApp(onTestFinished)
    await untilBatched(read)
    const { slow } = await whileLocked(async () => {
      const [before, slow, ...behind] = read([20, 1, ...QUICK])
      expect((await Promise.all([before, ...behind])).map(({ id }) => id)).toEqual([20, ...QUICK])
      expect((await Promise.all(read(QUICK))).map(({ id }) => id)).toEqual(QUICK)
      // The batch was cancelled, so the slow read runs once and not twice.
      await expect.poll(waiting).toBe(1)
      return { slow }
    })
    expect((await slow).share).toBe(-1000)
  })

  test('one that fails, fails alone', async ({ onTestFinished }) => {
    const { read } = newApp(onTestFinished)
    await untilBatched(read)
    const [before, failed, after] = await Promise.allSettled(read([3, 2, 4]))
    expect([before.value.share, after.value.share]).toEqual([1000, 500])
    expect(failed.reason).toMatchObject({
      code: 'statement_failed',
      message: expect.stringContaining('division by zero'),
    })
  })

  test('each sees the writes that ended before it', async ({ onTestFinished }) => {
    const items = newApp(onTestFinished).app.db(Item)
    async function writeAndRead(id) {
      for (let turn = 0; turn < 20; turn++) {
        await items.update(id, { name: `${id}.${turn}` })
        expect((await items.get(id)).name).toBe(`${id}.${turn}`)
      }
    }
    await Promise.all(QUICK.map(writeAndRead))
  })

  test('they go on after a column has changed its type', async ({ onTestFinished }) => {
    const { app } = newApp(onTestFinished)
    const ids = async () => (await Promise.all(QUICK.map((id) => app.db(Item).get(id)))).map(({ id }) => id)
    for (let turn = 0; turn < 10; turn++) await ids()
    await shared.db.sql`alter table item alter name type varchar(300)`.run()
    expect(await ids()).toEqual(QUICK)
  })

  test('behind a pooler, each goes alone', async ({ onTestFinished }) => {
    const { read } = newApp(onTestFinished, { pooler: true })
    for (let turn = 0; turn < 10; turn++) expect(rounds(await Promise.all(read(QUICK)))).toBe(QUICK.length)
  })

  test('the items of a list stay as they are', async () => {
    const items = shared.db(Item)
    const names = ['NULL', 'a,b', '"', '\\', '\\"', '{x}', ' spaced ', 'é\n']
    await items.createMany(names.map((name, at) => ({ name, bytes: Uint8Array.of(0, 34, 92, at) })))
    expect((await items.where({ name: { in: names } }).all()).map(({ name }) => name)).toEqual(names)
    const bytes = [Uint8Array.of(0, 34, 92, 1), Uint8Array.of(0, 34, 92, 2)]
    expect((await items.where({ bytes: { in: bytes } }).all()).map(({ name }) => name)).toEqual(['a,b', '"'])
  })

  test('hand-written SQL that is empty, or asks for data to copy, leaves the connection usable', async ({
    onTestFinished,
  }) => {
    const { db } = newApp(onTestFinished, { poolSize: 1 }).app
    await db.sql`-- nothing`.run()
    await expect(db.sql`copy item from stdin`.run()).rejects.toMatchObject({ message: expect.stringContaining('copy') })
    expect((await db(Item).get(1)).name).toBe('Item 1')
  })
})
