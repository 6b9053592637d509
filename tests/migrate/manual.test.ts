import { readFileSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { newProject, raw } from './project.ts'

const manual = readFileSync(new URL('../../docs/migrations.md', import.meta.url), 'utf8')
const examples = [...manual.matchAll(/^\/\/ migrations\/(\w+)\.ts\n(.*?)^```/gms)]

onEachDatabase("the manual's migrations", ({ url }) => {
  test('split names and join them again', async () => {
    const project = await newProject(url)
    for (const [, name, source] of examples) {
      project.write(name)
      writeFileSync(project.path(name), source)
    }
    const app = project.open()
    await app.migrations.up({ to: examples[0][1] })
    await raw(app, "insert into contact (name) values ('Ann van Lee'), ('Bo')")
    await app.migrations.up()
    expect(await raw(app, 'select name, surname from contact order by id')).toEqual([
      ['Ann', 'van Lee'],
      ['Bo', null],
    ])
    await app.migrations.down()
    expect(await raw(app, 'select name from contact order by id')).toEqual([['Ann van Lee'], ['Bo']])
  })
})
