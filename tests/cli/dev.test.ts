// @module-tag slow
import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { inBrowser } from '../support/browser.ts'
import { project } from '../support/cli.ts'

const APP = `import { createApp } from 'purlin'\nexport default createApp()`
const saying = (text) => `import { page } from 'purlin'\nexport default page({ get: () => <h1>${text}</h1> })`

inBrowser('purlin dev', (open) => {
  test('reloads the page after a change, shows a broken file, recovers, and applies a new migration', async () => {
    const { launch, write } = project({ 'app.ts': APP, 'app/pages/index.tsx': saying('First') })
    const server = launch(['dev', '--port', '0'])
    const site = await server.url()
    const page = await open()
    await page.goto(site)
    expect(await page.locator('h1').textContent()).toBe('First')

    write('app/pages/index.tsx', saying('<b>Unclosed'))
    await page.locator('h1', { hasText: 'index.tsx' }).waitFor()
    expect(await page.locator('details[open] mark').textContent()).toContain('<b>Unclosed')
    write('app/pages/index.tsx', saying('Second'))
    await page.getByRole('heading', { name: 'Second' }).waitFor()

    write(
      'migrations/20270101000000_things.ts',
      `import { migration, step } from 'purlin/migrate'
      export default migration([step.createTable('thing', { columns: { id: { type: 'integer' } }, key: ['id'] })])`,
    )
    await server.prints(/Applied the migration 20270101000000_things/)
    expect(await server.stop()).toBe(0)
    await expect(fetch(site)).rejects.toThrow()
  }, 120_000)
})

test('dev ends, rather than waits, when its port is taken', async () => {
  const taken = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => taken.close())
  await once(taken, 'listening')
  const result = await project({ 'app.ts': APP }).purlin(['dev', '--port', String(taken.address().port)])
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining('already listening') })
})

test('dev says when the models have changed without a migration', async () => {
  const server = project({
    'app.ts': `import { createApp, field, model } from 'purlin'
      export default createApp({ pages: false, models: [model('thing', { name: field.text() })] })`,
  }).launch(['dev', '--port', '0'])
  await server.prints(/create table thing\. Run: purlin migrate make/)
  expect(await server.stop()).toBe(0)
}, 60_000)
