import { databaseStorage, field, model } from 'purlin'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { newProject, raw } from './project.ts'

const Label = model('label', {})
const doc = (fields, options) => model('doc', fields, { history: true, ...options })

/** Gives the doc with the key 1 one of each thing that names a row. */
async function annotate(app, Doc) {
  await app.db(Label).create({})
  await app.db.tags(Doc, 1).add(['urgent'])
  await app.db.properties(Doc, 1).set({ pages: 3 })
  await app.db.links(Doc, 1).add('to', Label, 1)
  await app.db.links(Label, 1).add('from', Doc, 1)
  await raw(app, "insert into purlin_grants values ('doc', '1', 'user', 5, 'read', false)")
}

async function annotationsOf({ db }, Doc, key) {
  const links = db.links(Doc, key)
  const lists = [db.tags(Doc, key).list(), links.outgoing(), links.incoming(), db.properties(Doc, key).all()]
  const history = await db.history(Doc, key).list()
  return [...(await Promise.all(lists)).map((list) => Object.keys(list).length), history.map((e) => e.changes.n.to)]
}

onEachDatabase('what is stored about a row', ({ url }) => {
  test('does not pass from a dropped model to a later one of its name', async () => {
    const project = await newProject(url)
    const Doc = doc({ n: field.integer() })
    const old = await project.migrateTo([Doc, Label])
    await old.db(Doc).create({ n: 7 })
    await annotate(old, Doc)
    await (await project.change([Label])).migrations.up({ allowDataLoss: true })

    const app = await project.migrateTo([Doc, Label])
    await app.db(Doc).create({ n: 8 })
    expect(await annotationsOf(app, Doc, 1)).toEqual([0, 0, 0, 0, [8]])
    expect(await raw(app, 'select row_key from purlin_grants')).toEqual([])
  })

  test('follows it to a new key, which another row had before', async () => {
    const project = await newProject(url, { storage: databaseStorage() })
    const fields = { n: field.integer(), scan: field.file().optional() }
    const [Old, Doc] = [doc(fields), doc(fields, { key: ['n'] })]
    const old = await project.migrateTo([Old, Label])
    const scan = await old.uploads.save(Buffer.from('Hello'), { name: 'scan.txt' })
    await old.db(Old).createMany([{ n: 2, scan }, { n: 1 }, { n: 9 }, { n: 3 }])
    await old.db(Old).delete(3)
    await annotate(old, Old)

    const app = await project.change([Doc, Label])
    await app.migrations.up({ allowDataLoss: true })
    expect(await annotationsOf(app, Doc, 2)).toEqual([1, 1, 1, 1, [2]])
    expect(await annotationsOf(app, Doc, 1)).toEqual([0, 0, 0, 0, [1]])
    expect(await annotationsOf(app, Doc, 3)).toEqual([0, 0, 0, 0, [3]])
    expect(await app.uploads.sweep()).toBe(0)
    const keys = await raw(app, 'select row_key from purlin_grants union all select row_key from purlin_uploads')
    expect(keys).toEqual([['2'], ['2']])
  })

  test('follows a renamed many-to-many in its history, both ways', async () => {
    const project = await newProject(url)
    const Doc = doc({ labels: field.manyToMany(Label) })
    const keyTopics = field.manyToMany(Label, { renamedFrom: 'labels' })
    const Paper = model('paper', { keyTopics }, { history: true, renamedFrom: 'doc' })
    const old = await project.migrateTo([Doc, Label])
    await old.db(Label).create({})
    await old.db(Doc).create({ labels: [1] })

    const app = await project.migrateTo([Paper, Label])
    await app.db(Paper).update(1, { keyTopics: [] })
    const linksOf = async ({ db }, Model) => (await db.history(Model, 1).list()).flatMap((e) => Object.keys(e.links))
    expect(await linksOf(app, Paper)).toEqual(['keyTopics', 'keyTopics'])
    await app.migrations.down()
    expect(await linksOf(project.open([Doc, Label]), Doc)).toEqual(['labels', 'labels'])
  })

  test('is a list of files once its field has a count', async () => {
    const project = await newProject(url, { storage: databaseStorage() })
    const [Old, Doc] = [doc({ scan: field.file() }), doc({ scan: field.file({ count: 3 }) })]
    const old = await project.migrateTo([Old])
    const scan = await old.uploads.save(Buffer.from('Hello'), { name: 'scan.txt' })
    await old.db(Old).create({ scan })
    expect(await project.open([Doc]).db(Doc).get(1)).toEqual({ id: 1, scan: [scan] })
  })
})
