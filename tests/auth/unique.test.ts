import { allowed, field, model, policy } from 'purlin'
import { auth, User } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'

const Folder = model(
  'folder',
  { owner: field.ref(User), name: field.text({ max: 50 }), locked: field.boolean().default(false) },
  { unique: [['owner', 'name']] },
)
const Sheet = model('sheet', { folder: field.ref(Folder), name: field.text({ max: 50 }) }, { key: ['folder', 'name'] })
const own = (user) => ({ ownerId: user.id, NOT: { locked: true } })
const policies = [
  policy(Folder, { read: () => true, create: own, update: own }),
  policy(Sheet, { read: () => ({ folder: allowed('update') }), create: () => ({ folder: allowed('update') }) }),
]

onEachDatabase('unique values', ({ url }) => {
  const app = sharedApp({ database: url, models: [Folder, Sheet], policies, modules: [auth()] })
  let ann, bob, mine, theirs

  beforeAll(async () => {
    ann = await app.createUser({ email: 'ann@example.com' })
    bob = await app.createUser({ email: 'bob@example.com' })
    mine = await app.db(Folder).create({ ownerId: ann.id, name: 'Mine' })
    theirs = await app.db(Folder).create({ ownerId: bob.id, name: 'Taken' })
    await app.db(Folder).create({ ownerId: ann.id, name: 'Locked', locked: true })
    await app.db(Sheet).createMany([mine, theirs].map(({ id }) => ({ folderId: id, name: 'Taken' })))
  })

  test.each([
    ['create', (db, name) => db(Folder).create({ ownerId: bob.id, name })],
    ['createMany', (db, name) => db(Folder).createMany([ann, bob].map(({ id }) => ({ ownerId: id, name })))],
    ['update', (db, name) => db(Folder).update(mine.id, { ownerId: bob.id, name })],
    ['updateMany', (db, name) => db(Folder).where({ id: mine.id }).updateMany({ ownerId: bob.id, name })],
    ['upsert', (db, name) => db(Sheet).upsert({ folderId: theirs.id, name })],
    ['transaction', (db, name) => db.transaction(() => db(Sheet).create({ folderId: theirs.id, name }))],
  ])('a refused %s does not tell whether a value is taken', async (_, write) => {
    const answer = (name) => write(app.dbAs(ann), name).catch(({ status, message }) => ({ status, message }))
    const free = await answer('Free')
    expect(free.status).toBe(403)
    expect(await answer('Taken')).toEqual(free)
  })

  test('a write that the rules allow is told of its clash', async () => {
    const db = app.dbAs(ann)
    const clash = { code: 'unique_violation' }
    await expect(db(Folder).create({ ownerId: ann.id, name: 'Locked' })).rejects.toMatchObject(clash)
    await expect(db(Folder).update(mine.id, { name: 'Locked' })).rejects.toMatchObject(clash)
    await expect(db(Sheet).create({ folderId: mine.id, name: 'Taken' })).rejects.toMatchObject(clash)
  })
})
