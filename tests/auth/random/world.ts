import fc from 'fast-check'
import { allowed, field, model, policy } from 'purlin'
import { atLeast, auth, Group, rights, User } from 'purlin/auth'

export const Folder = model('folder', {
  owner: field.ref(User),
  open: field.boolean(),
  get docs() {
    return field.many(Doc)
  },
  get pinned() {
    return field.manyToMany(Doc)
  },
})
export const Doc = model(
  'doc',
  {
    folder: field.ref(Folder),
    owner: field.ref(User),
    code: field.text().unique(),
    size: field.integer(),
    locked: field.boolean(),
    cost: field.integer().restricted({ read: 'billing', write: 'billing' }),
    get notes() {
      return field.many(Note)
    },
  },
  { softDelete: true, history: true },
)
export const Note = model('note', { doc: field.ref(Doc, { onDelete: 'cascade' }), size: field.integer() })

const within = (user, permission) => ({ folderId: { in: user.scopes(permission).map(Number) } })

export const options = {
  modules: [auth()],
  models: [Folder, Doc, Note],
  policies: [
    policy(Folder, {
      grants: true,
      public: { read: { open: true } },
      read: (user) => user.can('browse') || { ownerId: user.id },
      update: (user) => ({ ownerId: user.id }),
    }),
    policy(Doc, {
      grants: true,
      public: { read: { folder: { open: true }, locked: true } },
      read: (user) => user.can('view') || { OR: [{ ownerId: user.id }, within(user, 'view')] },
      create: (user) => ({ ownerId: user.id }),
      update: (user) => user.can(atLeast('r2')) || { ownerId: user.id, locked: false },
      delete: (user) => user.can('edit') || within(user, 'edit'),
      history: () => true,
      fields: { cost: { read: (user) => ({ ownerId: user.id }) } },
    }),
    policy(Note, {
      public: { read: { doc: allowed('read') } },
      read: () => false,
      create: () => true,
      update: () => ({ doc: allowed('update') }),
    }),
  ],
}

const COUNTS = { users: 5, groups: 3, folders: 4, docs: 12, notes: 10, roles: 4 }
const PERMISSIONS = ['browse', 'view', 'edit', 'billing', 'doc.restore', 'note.delete', 'grant.override']

const id = (of) => fc.integer({ min: 1, max: COUNTS[of] })
const rarely = fc.constantFrom(true, false, false, false)
const several = (of, shape) =>
  fc
    .array(fc.record(shape), { minLength: COUNTS[of], maxLength: COUNTS[of] })
    .map((rows) => rows.map((row, at) => ({ id: at + 1, ...row })))
const list = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: 'max' })
const permissions = fc.uniqueArray(fc.constantFrom(...PERMISSIONS), { maxLength: 2 })
const holder = fc.oneof(fc.record({ user: id('users') }), fc.record({ group: id('groups') }))
const right = fc.oneof(
  fc.record({ permission: fc.constantFrom(...PERMISSIONS) }),
  fc.record({ role: id('roles').map((at) => `r${at}`) }),
  fc.constant({ set: 's' }),
)

export const worlds = fc.record({
  users: several('users', { groups: fc.uniqueArray(id('groups'), { maxLength: 2 }) }),
  set: permissions,
  roles: several('roles', { permissions, rank: fc.option(fc.nat(3)), parent: id('roles'), hasSet: rarely }),
  assignments: list(
    fc.record({ holder, right, scope: fc.oneof(fc.constant(null), id('folders'), id('folders')) }),
    4,
    9,
  ),
  folders: several('folders', {
    ownerId: id('users'),
    open: rarely,
    pinned: fc.uniqueArray(id('docs'), { maxLength: 4 }),
  }),
  docs: several('docs', {
    folderId: id('folders'),
    ownerId: id('users'),
    size: fc.nat(9),
    locked: rarely,
    cost: fc.nat(9),
    trashed: fc.nat(5).map((n) => n === 0),
  }),
  notes: several('notes', { docId: id('docs'), size: fc.nat(9) }),
  grants: list(
    fc.record({
      on: fc.oneof(
        fc.record({ folder: id('folders') }),
        fc.record({ doc: id('docs') }),
        fc.record({ doc: id('docs') }),
      ),
      holder,
      action: fc.constantFrom('read', 'read', 'update', 'delete'),
      allows: fc.boolean(),
    }),
    15,
    30,
  ),
})

/** The last user is an administrator. Every document links to, and is tagged like, what the checks expect. */
export async function store(app, world) {
  const { db } = app
  const all = rights(app)
  await db(User).createMany(
    world.users.map(({ id }) => ({ id, name: `U${id}`, email: `u${id}@example.com`, admin: id === COUNTS.users })),
  )
  await db(Group).createMany([1, 2, 3].map((id) => ({ id, name: `G${id}` })))
  for (const user of world.users) for (const group of user.groups) await all.assign({ group }, { user })
  await all.createSet('s', { permissions: world.set })
  for (const { id, permissions, rank, parent, hasSet } of world.roles)
    await all.createRole(`r${id}`, {
      permissions,
      rank,
      inherits: parent < id ? [`r${parent}`] : [],
      sets: hasSet ? ['s'] : [],
    })
  for (const { holder, right, scope } of world.assignments)
    await all.assign({ ...right, ...(scope && { scope }) }, { ...holder })

  await db(Folder).createMany(world.folders.map(({ id, ownerId, open }) => ({ id, ownerId, open })))
  await db(Doc).createMany(world.docs.map(({ trashed, ...doc }) => ({ ...doc, code: `d${doc.id}` })))
  await db(Note).createMany(world.notes)
  for (const { id, pinned } of world.folders) await db(Folder).update(id, { pinned })
  for (const { id } of world.docs) {
    await db.tags(Doc, id).add('all')
    await db.properties(Doc, id).set({ n: id })
    await db.links(Doc, id).add('next', Doc, (id % COUNTS.docs) + 1)
  }
  for (const { on, holder, action, allows } of world.grants)
    await db.grants(on.doc ? Doc : Folder, on.doc ?? on.folder)[allows ? 'give' : 'deny']({ ...holder }, action)
  for (const { id, trashed } of world.docs) if (trashed) await db(Doc).delete(id)
}
