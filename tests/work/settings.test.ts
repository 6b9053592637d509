import { field, route, settings } from 'purlin'
import { auth } from 'purlin/auth'
import { expect, test } from 'vitest'
import { failure } from '../data/support.ts'
import { newProject } from '../migrate/project.ts'
import { onEachDatabase } from '../support/databases.ts'
import { appWith, jsonOf, recordingLogger, scratchFolders } from '../web/support.ts'

const folderWith = scratchFolders()
const Shop = settings('shop', {
  open: field.boolean().default(true),
  limit: field.integer({ max: 10 }).default(3),
  until: field.instant().optional(),
  big: field.bigint().optional(),
  token: field.text().optional().secret(),
})
const DEFAULTS = { open: true, limit: 3, until: null, big: null, token: null }
const Look = settings('look', { theme: field.choice(['light', 'dark']).default('light') }, { per: 'user' })

onEachDatabase('settings', ({ url }) => {
  test('keep their types, are seen by other processes, and are stored all or none', async () => {
    const project = await newProject(url, { settings: [Shop], secret: 's'.repeat(32) })
    const [one, other] = [project.open(), project.open()]
    await one.migrations.up()
    expect(await Shop.get(other)).toEqual(DEFAULTS)

    const values = {
      open: false,
      limit: 0,
      until: new Date('2027-01-31T09:30:00.123Z'),
      big: 2n ** 62n,
      token: 'hunter2',
    }
    await Shop.set(one, values)
    expect(await Shop.get(other)).toEqual(values)
    expect(JSON.stringify(await one.db.sql`select * from purlin_settings`.all())).not.toContain('hunter2')

    const error = await failure(Shop.set(one, { open: true, limit: 11, lmit: 1 }))
    expect(error.problems.map(({ field }) => field)).toEqual(['lmit', 'limit'])
    await Shop.reset(one, ['limit'])
    expect(await Shop.get(other)).toEqual({ ...values, limit: 3 })
    await Shop.reset(one)
    expect(await Shop.get(other)).toEqual(DEFAULTS)
  })
})

test('a stored value that no longer fits gives the default, and stays stored', async () => {
  const project = await newProject()
  const Narrow = settings('shop', { limit: field.integer({ max: 5 }).default(3) })
  const logger = recordingLogger()
  const [old, app] = [project.open([], { settings: [Shop] }), project.open([], { settings: [Narrow], logger })]
  await old.migrations.up()
  await Shop.set(old, { limit: 9 })
  expect(await Narrow.get(app)).toEqual({ limit: 3 })
  expect(logger.lines).toMatchObject([{ level: 'warn', setting: 'shop.limit' }])
  expect((await Shop.get(old)).limit).toBe(9)
})

test('changing them needs the permission, and a user has their own', async () => {
  const app = await appWith({ modules: [auth()], settings: [Shop, Look] })
  const ann = await app.createUser({ email: 'ann@example.com' })
  const boss = await app.createUser({ email: 'boss@example.com', permissions: ['settings.manage'] })
  const [asAnn, asBoss, asGuest] = [ann, boss, null].map((user) => ({ db: app.dbAs(user) }))

  for (const attempt of [
    () => Shop.set(asAnn, { open: false }),
    () => Shop.reset(asGuest),
    () => Look.set(asGuest, { theme: 'dark' }),
    () => Look.get(asAnn, { user: boss }),
    () => Look.get(asGuest, { user: ann }),
  ])
    expect((await failure(attempt)).code).toBe('forbidden')
  await Shop.set(asBoss, { open: false })
  expect((await Shop.get(asGuest)).open).toBe(false)

  await Look.set(asAnn, { theme: 'dark' })
  const themes = [Look.get(asAnn), Look.get(asBoss), Look.get(asGuest), Look.get(asBoss, { user: ann })]
  expect((await Promise.all(themes)).map(({ theme }) => theme)).toEqual(['dark', 'light', 'light', 'dark'])
})

test('a request reads them once, and sees its own change', async () => {
  let reads = 0
  const app = await appWith({
    settings: [Shop],
    database: { url: 'sqlite::memory:', log: ({ sql }) => /^select.*purlin_settings.* in /.test(sql) && reads++ },
    routes: [
      route('/', async (ctx) => {
        const before = [(await Shop.get(ctx)).limit, (await Shop.get(ctx)).limit, reads]
        await Shop.set({ db: ctx.db.sudo() }, { limit: 7 })
        return ctx.json([...before, (await Shop.get(ctx)).limit])
      }),
    ],
  })
  expect(await jsonOf(app.fetch('/'))).toEqual([3, 3, 1, 7])
})

test("a site has the app's values until it sets its own", async () => {
  const Banner = settings(
    'banner',
    { text: field.text().default('-'), color: field.text().default('-') },
    { per: 'site' },
  )
  const app = await appWith({
    root: folderWith({ 'config/sites/de/app.ini': '[site]\nurl = https://laden.example' }),
    settings: [Banner],
    routes: [route('/', async (ctx) => ctx.json(await Banner.get(ctx)))],
  })
  await Banner.set(app, { text: 'Sale', color: 'red' })
  await Banner.set(app, { text: 'Angebot' }, { site: 'de' })
  await expect(Banner.set(app, { text: 'Lost' }, { site: 'DE' })).rejects.toThrow('no site "DE". Did you mean "de"?')
  await expect(Banner.get(app, { user: { id: 1 } })).rejects.toThrow('not kept for each user')
  expect(await jsonOf(app.fetch('https://laden.example/'))).toEqual({ text: 'Angebot', color: 'red' })
  expect(await jsonOf(app.fetch('/'))).toEqual({ text: 'Sale', color: 'red' })
})

test('mistakes in declaring them are named', async () => {
  expect(() => settings('a', { b: field.text() })).toThrow('Give it default() or optional().')
  expect(() => settings('a', { logo: field.file().optional() })).toThrow('a.logo cannot be a file')
  await expect(Shop.get(await appWith({}))).rejects.toThrow('Add them to the settings of createApp.')
  await expect(appWith({ settings: [Shop, settings('shop', {})] })).rejects.toThrow(
    'Two groups of settings are named "shop"',
  )
})
