import { readdirSync, readFileSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { createApp, tagged, translations } from 'purlin'
import { User } from 'purlin/auth'
import { testApp } from 'purlin/testing'
import { expect, onTestFinished, test } from 'vitest'
import { totp } from '../auth/support.tsx'
import { onEachDatabase } from '../support/databases.ts'
import { ANN, BOB, Memo, PAGE, RECORDED_AT, Sample, Shop, storedApp, VALUES } from './formats/app.ts'
import { signIn } from './formats/fill.ts'
import { newProject, structureOf } from './project.ts'

const FORMATS = readdirSync(new URL('formats', import.meta.url)).filter((name) => /^\d+$/.test(name))

/** An app on the stored database, upgraded an hour after that was written, and what its users held then. */
async function upgraded(url, format) {
  const project = await newProject(url)
  const old = storedApp(project.url)
  const connection = old.database.connections.get()
  const read = (type) =>
    readFileSync(new URL(`formats/${format}/${connection.grammar.name}.${type}`, import.meta.url), 'utf8')
  const lease = await connection.lease()
  for (const statement of read('sql')
    .split(/;\r?\n/)
    .filter(Boolean))
    await lease.run({ text: statement, values: [] })
  lease.release(false)
  await old.close()

  const app = storedApp(project.url, new Date(RECORDED_AT.getTime() + 3_600_000))
  onTestFinished(() => app.close())
  await app.migrations.up()
  return { app, held: JSON.parse(read('json')) }
}

async function expectRows(app) {
  expect(await app.dbAs({ id: 1 })(Sample).where(tagged('urgent')).all()).toEqual([{ id: 1, ownerId: 1, ...VALUES }])
  expect(await app.db(Sample).with('labels').get(1)).toMatchObject({ labels: [{ name: 'first' }] })
  expect(await app.db.properties(Sample, 1).get('drawers')).toBe(3)
  expect(await app.db.links(Sample, 1).outgoing()).toMatchObject([{ type: 'about', comment: 'Left', row: { id: 1 } }])

  const [memo, ...others] = await app.dbAs({ id: 2 })(Memo).all()
  expect([memo, others]).toMatchObject([{ title: { en: 'Lamp', de: 'Lampe' }, createdAt: RECORDED_AT, version: 2 }, []])
  expect([memo.scan.name, await text(await app.uploads.open(memo.scan))]).toEqual(['größe.txt', 'Scanned ✓'])
  expect(await app.db(Memo).restore(2)).toMatchObject({ title: { en: 'Gone' } })
  expect(await app.db.history(Memo, 1).list()).toMatchObject([
    { action: 'update', changes: { cost: { from: '1.50', to: '2.00' } } },
    { action: 'create', changes: { title: { to: memo.title } } },
  ])

  expect(await (await app.fetch(encodeURI(`/${PAGE.path}`))).text()).toContain('<em>Since</em> 1902')
  expect(await Shop.get(app)).toEqual({ since: '1902-05-01', key: 'k-1' })
  expect(await translations(app, 'de').list({ only: 'edited' })).toMatchObject([{ text: 'Save', edit: 'Sichern' }])
}

async function expectCredentials(app, held) {
  const me = async (headers) => (await app.fetch('/me', { headers })).json()
  expect(await me({ cookie: held.cookie })).toEqual({ id: 1, kept: [{ é: 1 }, 'ß', '🚢'], edits: true })
  expect(await me({ authorization: `Bearer ${held.token}` })).toMatchObject({ id: 1 })
  expect((await signIn(app, ANN)).response.status).toBe(303)
  for (const code of [totp(held.twoFactorKey, app.clock.now()), held.recoveryCode]) {
    const { browser } = await signIn(app, BOB)
    await browser.submit('/login/code', { code })
    expect(await (await browser.get('/me')).json()).toMatchObject({ id: 2 })
  }
  expect(app.keyring.verify('test', held.signed)).toBe('signed text')
  expect(app.keyring.decrypt('test', held.encrypted)).toBe('encrypted text')
}

async function expectQueue(app) {
  await app.jobs.runDue()
  const sent = (subject) => app.sent.find((message) => message.subject === subject)
  expect(sent('Reminder').text).toBe('2025-03-01T09:30:00.005Z 0042 1')
  expect(sent('Grüße')).toMatchObject({ to: [{ email: ANN.email }], html: expect.stringContaining('A &lt; B') })
  expect(Buffer.from(sent('Grüße').attachments[0].content).toString()).toBe('Attached')
}

onEachDatabase('a stored database', ({ url }) => {
  test.each(FORMATS)('of format %s upgrades to the present tables, and loses nothing', async (format) => {
    const { app, held } = await upgraded(url, format)
    expect((await app.migrations.status()).filter(({ state }) => state !== 'applied')).toEqual([])
    await using direct = await testApp({ ...app.options, database: url })
    expect(await structureOf(app)).toEqual(await structureOf(direct))

    await expectRows(app)
    await expectCredentials(app, held)
    await expectQueue(app)
    expect((await app.db(Sample).create({ ...VALUES, ownerId: 1 })).id).toBe(2)
    expect(await app.migrations.down({ count: 3, allowDataLoss: true })).toHaveLength(3)
  })
})

/** Every module that Purlin ships: what each `src/modules/NAME/module.ts` exports under that name. */
async function builtInModules() {
  const required = {
    contact: { recipients: { office: { label: 'Office', email: 'office@example.com' } } },
    api: { models: [User] },
    reports: { reports: [] },
  }
  const names = readdirSync(new URL('../../src/modules', import.meta.url))
  return Promise.all(
    names.map(async (name) => (await import(`../../src/modules/${name}/module.ts`))[name](required[name])),
  )
}

test("each built-in module's migrations give exactly its models", async () => {
  const { root } = await newProject()
  const app = createApp({ root, modules: await builtInModules(), env: {} })
  expect(app.modules.map(({ name }) => name)).toEqual(expect.arrayContaining(['purlin', 'auth']))
  for (const { name: module } of app.modules) {
    const [missing] = await app.migrations.make({ module })
    const [folder, up] = module === 'purlin' ? ['src/app', '../..'] : [`src/modules/${module}`, '../../..']
    const imports = `import { migration } from '${up}/migrate/migration.ts'\nimport { step } from '${up}/migrate/steps/step.ts'`
    const advice = `Save this as ${folder}/migrations/${missing?.name}.ts, and list it in the module's migrations:`
    expect(missing?.steps, `${advice}\n\n${missing?.source.replace(/^.*/, imports)}\n`).toBeUndefined()
  }
})
