import { readdirSync, readFileSync } from 'node:fs'
import { createApp, tagged } from 'purlin'
import { User } from 'purlin/auth'
import { testApp } from 'purlin/testing'
import { expect, onTestFinished, test } from 'vitest'
import { TestClient } from '../../src/testing/client.ts'
import { onEachDatabase } from '../support/databases.ts'
import { ANN, PAGE, pages, Sample, storedApp, VALUES } from './formats/app.ts'
import { newProject, structureOf } from './project.ts'

const FORMATS = readdirSync(new URL('formats', import.meta.url)).filter((name) => /^\d+$/.test(name))

async function restore(app, format) {
  const connection = app.database.connections.get()
  const dump = readFileSync(new URL(`formats/${format}/${connection.grammar.name}.sql`, import.meta.url), 'utf8')
  const lease = await connection.lease()
  for (const text of dump.split(/;\r?\n/).filter(Boolean)) await lease.run({ text, values: [] })
  lease.release(false)
  await app.close()
}

onEachDatabase('a stored database', ({ url }) => {
  test.each(FORMATS)(
    'of format %s upgrades to the present tables, and keeps its rows and passwords',
    async (format) => {
      const project = await newProject(url)
      await restore(storedApp(project.url), format)
      const app = storedApp(project.url)
      onTestFinished(() => app.close())
      await app.migrations.up()

      expect((await app.migrations.status()).filter(({ state }) => state !== 'applied')).toEqual([])
      await using direct = await testApp({ ...app.options, database: url })
      expect(await structureOf(app)).toEqual(await structureOf(direct))
      expect(await app.dbAs({ id: 1 })(Sample).where(tagged('urgent')).all()).toEqual([
        { id: 1, ownerId: 1, ...VALUES },
      ])
      expect(await app.db(Sample).with('labels').get(1)).toMatchObject({ labels: [{ name: 'first' }] })
      expect((await app.db(Sample).create({ ...VALUES, ownerId: 1 })).id).toBe(2)

      const browser = new TestClient(app)
      expect(await (await browser.get(encodeURI(`/${PAGE.path}`))).text()).toContain('<em>Since</em> 1902')
      expect(await app.db.history(pages.models.Page, 1).list()).toMatchObject([{ action: 'create' }])
      const { email, password } = ANN
      expect((await browser.submit(await browser.get('/login'), { email, password })).status).toBe(303)
      expect(await app.migrations.down({ count: 2, allowDataLoss: true })).toHaveLength(2)
    },
  )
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
