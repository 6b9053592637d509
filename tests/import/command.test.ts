// @module-tag slow
import { expect, test } from 'vitest'
import { project } from '../support/cli.ts'

const APP = `
import { createApp, field, model } from 'purlin'
import { auth } from 'purlin/auth'

const Product = model('product', { sku: field.text().unique(), price: field.decimal({ precision: 8, scale: 2 }) })

export default createApp({ models: [Product], modules: [auth()], pages: false })
`

test('purlin import previews, names problems and their flags, and imports', { timeout: 180_000 }, async () => {
  const { purlin } = project({ 'app.ts': APP, 'prices.csv': 'Item no.;Price;Note\nA;1.200;x\nB;3;y\n' })
  await purlin(['migrate', 'make'])
  await purlin(['migrate', 'up'])
  await purlin(['user', 'create', '--email', 'ann@example.com'], { input: 'correct horse battery\n' })
  const mapped = ['import', 'product', 'prices.csv', '--map', 'Item no.=sku', '--ignore', 'note']

  const [doubtful, preview, asAnn] = await Promise.all([
    purlin(mapped),
    purlin([...mapped, '--decimal-mark', ',', '--preview']),
    purlin([...mapped, '--as', 'Ann@example.com']),
  ])
  expect(doubtful).toMatchObject({
    code: 1,
    stderr:
      'Row 2, column B (Price), "1.200": This could be 1.200 or 1200. Choose the decimal mark. Use --decimal-mark.\n' +
      'Nothing was imported.\n',
  })
  expect(preview).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/2 +created +A +1200\.00.*Nothing was stored/s),
  })
  expect(asAnn).toMatchObject({ code: 1, stderr: expect.stringContaining('not allowed to import') })

  expect(await purlin([...mapped, '--decimal-mark', ',', '--progress'])).toMatchObject({
    code: 0,
    stdout: 'Imported as the app: 2 created, 0 updated, 0 unchanged.\n',
    stderr: '0 of 2 rows\n2 of 2 rows\n',
  })
  const piped = await purlin(['import', 'product', '-', '--by', 'sku', '--json'], { input: 'sku,price\nA,1200\nB,4\n' })
  expect(JSON.parse(piped.stdout)).toMatchObject({ created: 0, updated: 1, unchanged: 1, problems: [] })
})
