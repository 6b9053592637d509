import fc from 'fast-check'
import { allowed, Forbidden, hasProperty, tagged } from 'purlin'
import { describe, expect, test } from 'vitest'
import { RUNS, SEED } from '../data/random/world.ts'
import { collect } from '../data/support.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { reference } from './random/reference.ts'
import { Doc, Folder, Note, options, store, worlds } from './random/world.ts'

const WORLDS = fc.sample(worlds, { seed: SEED, numRuns: Math.ceil(RUNS / 50), unbiased: true })
const VISITORS = [null, 1, 2, 3, 4, 5]
const UNDO = new Error('undo')

const ids = (rows) => rows.map(({ id }) => id)
const sum = (rows) => rows.reduce((total, { size }) => total + size, 0)
const codeOf = (promise) =>
  promise.then(
    () => 'ok',
    (error) => error.code ?? Promise.reject(error),
  )
/** A model or an action that is closed altogether is refused, which leaks as little as an empty answer. */
const orNone = (promise, none) => promise.catch((error) => (error instanceof Forbidden ? none : Promise.reject(error)))
const undone = (app, work) =>
  app.db
    .transaction(() => work().then(() => Promise.reject(UNDO)))
    .catch((error) => error === UNDO || Promise.reject(error))

test('the random worlds give most visitors some rows and not others', () => {
  const cases = WORLDS.flatMap((world) => VISITORS.map((id) => ({ world, may: reference(world, id) })))
  const share = (isPartial) => cases.filter(isPartial).length / cases.length
  expect(
    share(({ world, may }) => may.docs.length > 0 && may.docs.length < world.docs.filter((doc) => !doc.trashed).length),
  ).toBeGreaterThan(0.5)
  expect(share(({ may }) => may.updatable.length > 0 && may.updatable.length < may.docs.length)).toBeGreaterThan(0.3)
  expect(share(({ may }) => may.deletable.length > 0 && may.deletable.length < may.docs.length)).toBeGreaterThan(0.15)
})

async function checkLists(db, may) {
  const docs = db(Doc)
  const expected = ids(may.docs)
  const rows = await docs.withAllowed('update', 'delete').all()
  expect(rows.map((row) => [row.id, row.cost, row.mayUpdate, row.mayDelete])).toEqual(
    may.docs.map((doc) => [
      doc.id,
      may.seesCost(doc) ? doc.cost : undefined,
      may.updatable.includes(doc),
      may.deletable.includes(doc),
    ]),
  )
  expect([await docs.count(), await docs.sum('size')]).toEqual([expected.length, sum(may.docs)])
  expect(await docs.select('id').page({ number: 2, size: 2 })).toMatchObject({
    items: expected.slice(2, 4).map((id) => ({ id })),
    total: expected.length,
  })
  expect(ids((await docs.cursorPage({ size: 3 })).items)).toEqual(expected.slice(0, 3))
  for (const query of [
    docs.where(tagged('all')),
    docs.where(hasProperty('n')),
    docs.matching('size >= 0'),
    docs.query('select id'),
  ])
    expect(ids(await query.all())).toEqual(expected)
  expect(ids(await collect(docs.stream()))).toEqual(expected)
  expect(ids(await db.unit()(Doc).all())).toEqual(expected)
  expect(ids(await docs.where(allowed('update')).all())).toEqual(ids(may.updatable))
  expect(ids(await orNone(docs.onlyDeleted().all(), []))).toEqual(ids(may.trash))
  expect(ids(await db(Note).all())).toEqual(ids(may.notes))
  for (const { folderId, n } of await docs
    .groupBy('folderId')
    .aggregate({ n: { count: '*' } })
    .all())
    expect(n).toBe(may.docs.filter((doc) => doc.folderId === folderId).length)
  for (const probe of [
    docs.where({ cost: 1 }).count(),
    docs.orderBy('cost').all(),
    docs.sum('cost'),
    db(Folder)
      .where({ docs: { some: { cost: 1 } } })
      .all(),
  ].map(codeOf))
    expect(await probe).toBe(may.bills ? 'ok' : 'forbidden')
  const changed = new Set((await db.recentChanges({ limit: 200 })).map(({ key }) => key))
  expect([...changed].filter((id) => ![...expected, ...ids(may.trash)].includes(id))).toEqual([])
}

async function checkRelations(db, may) {
  const docsIn = (folder) => may.docs.filter(({ folderId }) => folderId === folder.id)
  const notesOf = (doc) => may.notes.filter(({ docId }) => docId === doc.id)
  const folderOf = (doc) => may.folders.find(({ id }) => id === doc.folderId)
  const folders = await db(Folder)
    .with('docs', (docs) => docs.with('notes'))
    .with('pinned')
    .withCount('docs')
    .all()
  expect(
    folders.map((row) => [row.id, row.docsCount, row.docs.map((doc) => [doc.id, ids(doc.notes)]), ids(row.pinned)]),
  ).toEqual(
    may.folders.map((row) => [
      row.id,
      docsIn(row).length,
      docsIn(row).map((doc) => [doc.id, ids(notesOf(doc))]),
      ids(may.docs).filter((id) => row.pinned.includes(id)),
    ]),
  )
  expect((await db(Doc).with('folder').all()).map(({ folder }) => folder?.id)).toEqual(
    may.docs.map((doc) => folderOf(doc)?.id),
  )
  const large = { size: { gt: 4 } }
  expect(
    ids(
      await db(Folder)
        .where({ docs: { some: large } })
        .all(),
    ),
  ).toEqual(ids(may.folders.filter((row) => docsIn(row).some(({ size }) => size > 4))))
  expect(
    ids(
      await db(Folder)
        .where({ docs: { every: large } })
        .all(),
    ),
  ).toEqual(ids(may.folders.filter((row) => docsIn(row).every(({ size }) => size > 4))))
  expect(
    ids(
      await db(Doc)
        .where({ folder: { open: false } })
        .all(),
    ),
  ).toEqual(ids(may.docs.filter((doc) => folderOf(doc)?.open === false)))
  const owner = (doc) => folderOf(doc)?.ownerId ?? 99
  expect(ids(await db(Doc).orderBy('folder.ownerId').all())).toEqual(
    ids(may.docs.toSorted((a, b) => owner(a) - owner(b))),
  )
}

async function checkRow(db, may, doc, count) {
  const reads = [
    () => db(Doc).get({ code: `d${doc.id}` }),
    () => db.tags(Doc, doc.id).list(),
    () => db.properties(Doc, doc.id).all(),
  ]
  for (const read of reads) expect(await codeOf(read())).toBe(may.docs.includes(doc) ? 'ok' : 'not_found')
  expect((await db.sudo().explain(Doc, doc.id, 'update')).allowed).toBe(may.updatable.includes(doc))
  if (!may.docs.includes(doc)) return
  const next = (doc.id % count) + 1
  expect((await db.links(Doc, doc.id).outgoing()).map(({ row }) => row.id)).toEqual(
    ids(may.docs).filter((id) => id === next),
  )
}

async function checkWrites(app, db, may, world) {
  const changedIds = async (model) => ids(await app.db(model).where({ size: 100 }).all())
  await undone(app, async () => {
    expect(await orNone(db(Doc).everyRow().updateMany({ size: 100 }), 0)).toBe(may.updatable.length)
    await orNone(db(Note).everyRow().updateMany({ size: 100 }))
    expect([await changedIds(Doc), await changedIds(Note)]).toEqual([ids(may.updatable), ids(may.updatableNotes)])
    await orNone(db(Doc).everyRow().deleteMany())
    expect(ids(await app.db(Doc).all())).toEqual(
      ids(world.docs.filter((doc) => !doc.trashed && !may.deletable.includes(doc))),
    )
  })
  await undone(app, async () => {
    for (const doc of world.docs) {
      const outcome = (permitted) =>
        permitted.includes(doc) ? 'ok' : may.docs.includes(doc) ? 'forbidden' : 'not_found'
      const viaUnit = async () => {
        const unit = db.unit()
        ;(await unit(Doc).get(doc.id)).size = 100
        await unit.commit()
      }
      const writes = [
        () => db(Doc).update(doc.id, { size: 100 }),
        viaUnit,
        () =>
          db
            .tags(Doc, doc.id)
            .add('mine')
            .then(() => app.db(Doc).update(doc.id, { size: 100 })),
        () =>
          db
            .properties(Doc, doc.id)
            .set({ mine: 1 })
            .then(() => app.db(Doc).update(doc.id, { size: 100 })),
      ]
      expect(await codeOf(writes[doc.id % writes.length]())).toBe(outcome(may.updatable))
      const upsert = db(Doc).upsert({ code: `d${doc.id}` }, { by: ['code'], update: { size: 100 } })
      expect((await codeOf(upsert)) === 'ok').toBe(may.updatable.includes(doc))
      const pointing = await codeOf(db(Note).create({ docId: doc.id, size: 0 }))
      if (pointing !== 'forbidden') expect(pointing).toBe(may.docs.includes(doc) ? 'ok' : 'foreign_key_violation')
      const history = await codeOf(
        db
          .history(Doc, doc.id)
          .asOf(new Date())
          .then((row) => expect('cost' in row).toBe(may.seesCost(doc))),
      )
      if (history !== 'forbidden') expect(history).toBe([...may.docs, ...may.trash].includes(doc) ? 'ok' : 'not_found')
    }
    expect(await changedIds(Doc)).toEqual(ids(may.updatable))
    const doc = may.docs.at(-1) ?? world.docs[0]
    expect((await codeOf(db(Doc).delete(doc.id))) === 'ok').toBe(may.deletable.includes(doc))
  })
}

onEachDatabase('random users, roles, grants and rows', ({ url }) => {
  describe.each(WORLDS.map((world, at) => ({ world, at })))('world $at', ({ world }) => {
    const app = sharedApp({ database: url, ...options })

    test('every path gives, counts and changes exactly the rows that the reference allows', async () => {
      await store(app, world)
      for (const id of VISITORS) {
        const [db, may] = [app.dbAs(id && { id }), reference(world, id)]
        await checkLists(db, may)
        await checkRelations(db, may)
        for (const doc of world.docs) await checkRow(db, may, doc, world.docs.length)
        await checkWrites(app, db, may, world)
      }
    })
  })
})
