import { field, model, policy, route } from 'purlin'
import {
  atLeast,
  auth,
  createToken,
  databaseUsers,
  fileUsers,
  hasher,
  invite,
  openId,
  rights,
  role,
  User,
} from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { appWith, recordingLogger } from '../web/support.ts'

const Member = role('member')
const Note = model(
  'note',
  {
    title: field.text(),
    owner: field.ref(User).restricted({ write: 'note.manage' }),
    cost: field.integer().default(0).restricted({ read: 'billing' }),
    pin: field.text().optional().secret(),
    scan: field.bytes().optional(),
  },
  { history: true },
)
const own = (user) => ({ ownerId: user.id })
const rules = { read: own, create: own, update: own, share: own, history: own, fields: { ownerId: { write: own } } }
const app = sharedApp({
  models: [Note],
  policies: [policy(Note, { grants: true, ...rules })],
  modules: [auth({ roles: [Member], registration: 'invitation' })],
})
const email = 'new@example.com'
let ann, admin, note
const history = () => app.dbAs(ann).history(Note, note.id)
const token = (options) => createToken(app, { name: 'Sync', scopes: ['read'], user: ann, ...options })

beforeAll(async () => {
  ann = await app.createUser({ email: 'ann@example.com', language: 'de', timeZone: 'Europe/Berlin' })
  admin = await app.createUser({ email: 'admin@example.com', admin: true })
  note = await app.dbAs(ann)(Note).create({ title: 'First', ownerId: ann.id })
})

test.each([
  ['Did you mean "password"?', () => app.createUser({ email, pasword: 'long enough' })],
  ['has no option "disabled"', () => app.createUser({ email, disabled: true })],
  ['both password and passwordHash', () => app.createUser({ email, password: 'long enough', passwordHash: 'x' })],
  ['permissions must be a list', () => app.createUser({ email, permissions: 'billing' })],
  ['permissions must be a list', () => token({ permissions: 'billing' })],
  ['scopes must be a list', () => token({ scopes: 'read' })],
  ['at most 100 years', () => token({ maxAge: 1e15 })],
  ['at most 100 years', () => invite(app, { maxAge: 1e15 })],
  ['The role "a": inherits must be a list', () => role('a', { inherits: Member })],
  ['write atLeast(role)', () => ann.can(Member)],
  ['not by undefined', () => admin.can(undefined)],
  ['Pass ctx', () => rights(app.db)],
  ['"7" is not the id', () => rights(app).assign({ role: Member }, { user: '7' })],
  ['Start with a letter', () => rights(app).createRole('Team lead')],
  ['must be listed under roles', () => auth({ roles: [role('lead', { inherits: [Member] })] })],
  ['not a role or a set', () => auth({ roles: ['admin'] })],
  ['apiTokens cannot be a string', () => auth({ apiTokens: 'false' })],
  ['Give a function', () => auth({ displayName: 'name' })],
  ['Start it with a slash', () => auth({ home: 'tickets' })],
  ['not a source', () => auth({ credentials: [databaseUsers] })],
  ['not a hasher', () => auth({ hashers: [hasher.argon2id(), hasher.bcrypt] })],
  ['profile needs a model and its fields', () => auth({ profile: Note })],
  ['takes no grants', () => app.db.grants(User, admin.id).deny({ user: ann }, 'read')],
  ['cannot have grants: "true"', () => policy(Note, { grants: 'true' })],
  ['Did you mean "write"?', () => policy(Note, { fields: { cost: { wirte: own } } })],
  ['without a rule', () => policy(Note, { fields: { cost: { read: true } } })],
  ['without a rule', () => policy(Note, { fields: { cost: own } })],
  ['not a version', () => history().asOf('2027-01-31')],
  ['not a version', () => history().revert(undefined)],
  ['"pin" cannot be reverted', () => history().revert(app.clock.now(), { fields: ['pin'] })],
  ['"scan" cannot be reverted', () => history().revert(app.clock.now(), { fields: ['scan'] })],
  ['like authorId', () => history().revert(app.clock.now(), { fields: ['owner'] })],
  ['not allowed to read "cost"', () => history().revert(app.clock.now(), { fields: ['cost'] })],
  ['keeps no views', () => history().views()],
])('a mistake is named: %s', async (text, mistake) => {
  await expect(async () => mistake()).rejects.toThrow(text)
})

test('a source whose name is left undefined keeps its usual one', () => {
  expect(fileUsers('users.txt', { name: undefined }).name).toBe('file')
})

test('an app without roles is told how to make one', async () => {
  const own = await appWith({ modules: [auth()] })
  await expect(own.createUser({ email, roles: ['lead'] })).rejects.toThrow('There is no role "lead". A new one must')
})

test('a new user can be given a language and a time zone', () => {
  expect(ann).toMatchObject({ language: 'de', timeZone: 'Europe/Berlin' })
})

test('an entry’s id works as text too', async () => {
  const [{ id }] = await history().list()
  await app.db(Note).update(note.id, { title: 'Second' })
  expect(await history().revert(String(id), { fields: ['title'] })).toMatchObject({ title: 'First' })
})

test('a restricted owner keeps the holder of a grant from taking the row', async () => {
  const bob = await app.createUser({ email: 'bob@example.com' })
  await app.dbAs(ann).grants(Note, note.id).give({ user: bob }, 'update')
  const notes = app.dbAs(bob)(Note)
  expect(await notes.update(note.id, { title: 'Edited' })).toMatchObject({ title: 'Edited' })
  await expect(notes.update(note.id, { ownerId: bob.id })).rejects.toThrow('not allowed')
})

test('nobody is offered to act as themselves', async () => {
  const response = await app.client(admin).get(`/account/act-as/${admin.id}`)
  expect([response.status, await response.text()]).toEqual([403, expect.stringContaining('your own account')])
})

test('check finds a profile page that could not be saved', async () => {
  const fields = { user: field.ref(User).unique(), city: field.text(), level: field.integer().default(0) }
  const Profile = model('profile', fields, { stamps: true })
  async function problemsWith(...asked) {
    const own = await appWith({ models: [Profile], modules: [auth({ profile: { model: Profile, fields: asked } })] })
    return (await own.check()).flatMap(({ code }) => (code.includes('migration') ? [] : code))
  }
  expect([await problemsWith('city'), await problemsWith('town')]).toEqual([
    [],
    ['unknown_field', 'incomplete_profile'],
  ])
})

test('a role that does not exist is found by check on a route, and logged once when a rule asks for it', async () => {
  const routes = ['member', 'helper', 'membr'].map((name) =>
    route(`/${name}`, { require: atLeast(name), get: () => '' }),
  )
  const logger = recordingLogger()
  const own = await appWith({ routes, logger, modules: [auth({ roles: [Member] })] })
  await rights(own).createRole('helper')
  const user = await own.createUser({ email, roles: [Member] })
  expect(['helper', 'membr', 'membr'].map((name) => user.can(atLeast(name)))).toEqual([false, false, false])
  expect(logger.lines).toMatchObject([{ level: 'warn', text: expect.stringContaining('Did you mean "member"?') }])
  expect((await own.check()).filter(({ code }) => code === 'unknown_role')).toMatchObject([
    { problem: expect.stringContaining('"membr"') },
  ])
})

test.each(['id.example.com', 'http://id.example.com'])('check refuses the issuer %s', async (issuer) => {
  const source = openId({ name: 'corp', issuer, clientId: 'desk', clientSecret: 'secret' })
  await expect(source.check(app)).rejects.toThrow('Write it like https://')
})
