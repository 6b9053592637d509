// @module-tag slow
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project } from '../support/cli.ts'

const appWith = (fields, rest = '') => `import { createApp, defineModule, field, model } from 'purlin'
export default createApp({ models: [model('contact', { ${fields} })], ${rest} })`

const SEED = `import { migration, step } from 'purlin/migrate'
export default migration([step.data('Seed', { up: (db) => db.insert('contact', { phone: '555-0100' }), down() {} })])`

test('the commands take a change from the models to the database and back, with a flag for each question', {
  timeout: 180_000,
}, async () => {
  const { folder, write, purlin } = project({ 'app.ts': appWith('phone: field.text()') })
  async function migrate(words, code, output) {
    const result = await purlin(['migrate', ...words.split(' ')])
    expect(result.output).toMatch(output)
    expect(result.code).toBe(code)
  }

  await migrate('make contacts', 0, /Wrote migrations\/\d{14}_contacts.ts:\n {2}create table contact/)
  write('migrations/30000101000000_seed.ts', SEED)
  write(
    'app.ts',
    appWith(
      'mobile: field.text(), age: field.integer()',
      "modules: [defineModule({ name: 'shop', models: [model('order', {})] })]",
    ),
  )
  await migrate('make', 1, '--rename contact.phone=mobile')
  await migrate(
    'make --check --rename contact.phone=mobile --fill contact.age=30',
    1,
    "step.addColumn('contact', 'age', { type: 'integer' }, { fill: 30 })",
  )
  expect(readdirSync(join(folder, 'migrations'))).toHaveLength(2)
  await migrate(
    'make mobile --rename contact.phone=mobile',
    0,
    /30000101000001_mobile.ts.*purlin migrate make --module shop/s,
  )

  await migrate('up', 1, /Applied 30000101000000_seed.*--fill contact.age=VALUE/s)
  await migrate('status --check', 1, /pending +30000101000001_mobile +main/)
  await migrate('up --fill contact.age=30', 0, 'Applied 30000101000001_mobile.')
  await migrate('down --sql', 0, 'alter table "contact" rename column "mobile" to "phone";')
  await migrate('down --allow-data-loss --count 2', 0, 'Undid 30000101000001_mobile.\nUndid 30000101000000_seed.')
})

test('a change of nothing but a default says so', { timeout: 120_000 }, async () => {
  const { write, purlin } = project({})
  async function make(fields) {
    write('app.ts', appWith(fields))
    return (await purlin(['migrate', 'make'])).output
  }
  await make('age: field.integer()')
  expect(await make('age: field.integer().default(1)')).toContain('contact.age to required integer with default 1')
  expect(await make('age: field.integer()')).toContain('contact.age loses its default.')
})
