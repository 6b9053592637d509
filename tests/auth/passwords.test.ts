import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { auth, databaseUsers, fileUsers, hasher, User } from 'purlin/auth'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { appWith, recordingLogger, scratchFolders } from '../web/support.ts'
import { me, whoIs } from './support.tsx'

const OLD = 'pässword'
/** Of that password, made with crypt(3), Python's hashlib and slappasswd. */
const HASHES = [
  '$2y$04$abcdefghijklmnopqrstuum174eFeoTj0DHmtuueFaS3Wde4P7wHG',
  'pbkdf2_sha256$1000$salt$zaPBw25cko7Ca8lZz1fxPhI2duvzpPRkKl9tLENcH14=',
  'pbkdf2:sha512:1000$salt$ea16ba2819d400ff127f7b10dc214fd22835c1c5a4c420b5571c8348c78832b1',
  '$pbkdf2-sha256$1000$....IHNhbHQ$96zZVqhD0mDQ5G9SYgrwxLQJNX5XePvEIJiSdBS0O.0',
  '23b74494475f5f874980b7676d511e23d886da64',
  'sha1$salt$659300c06fd0790609170cc728ce169cab66f3fd',
  '{SSHA}u/oJARD14bjGzLjs7cpjQmu3VEt4M2/h',
  '{SHA}I7dElEdfX4dJgLdnbVEeI9iG2mQ=',
  '8E1843033A0F6EE52E2F618AA8EBBEF4',
  'md5$salt$eab0a408420f4b8a0fef8b03356228fb',
  '{SMD5}ts94fMh9aoxCX1TzHDutEycdPF8=',
]

const folderWith = scratchFolders()
const app = sharedApp({ modules: [auth()] })
const signIn = (within, email, password, client = within.client()) => client.submit('/login', { email, password })
const hashIn = async (within, { id }) => (await within.db(User).select('passwordHash').get(id)).passwordHash

test.each(HASHES)('the imported hash %s verifies, and becomes Argon2id', async (passwordHash) => {
  const user = await app.createUser({ email: `user${HASHES.indexOf(passwordHash)}@example.com`, passwordHash })
  for (const wrong of ['password', passwordHash]) expect((await signIn(app, user.email, wrong)).status).toBe(422)
  expect(await hashIn(app, user)).toBe(passwordHash)
  expect((await signIn(app, user.email, OLD)).status).toBe(303)
  const upgraded = await hashIn(app, user)
  expect(upgraded).toMatch(/^\$argon2id\$/)
  expect([(await signIn(app, user.email, OLD)).status, await hashIn(app, user)]).toEqual([303, upgraded])
})

test("the list decides which hashes count, takes an app's own, and renews those of other costs", async () => {
  const reversed = {
    recognises: (hash) => hash.startsWith('rev:'),
    verify: (password, hash) => hash === `rev:${[...password].reverse().join('')}`,
  }
  const strict = await appWith({ modules: [auth({ hashers: [hasher.argon2id({ passes: 3 }), reversed] })] })
  await expect(strict.createUser({ email: 'md5@example.com', passwordHash: HASHES[8] })).rejects.toThrow(
    'None of the hashers',
  )
  for (const [at, passwordHash] of ['rev:drowssäp', await app.accounts.hashPassword(OLD)].entries()) {
    const user = await strict.createUser({ email: `user${at}@example.com`, passwordHash })
    await signIn(strict, user.email, OLD)
    expect(await hashIn(strict, user)).toContain('t=3')
  }
  expect(() => auth({ hashers: [hasher.bcrypt()] })).toThrow('Put hasher.argon2id() first')
})

test('a file of users is read however it was saved, beside the database, and a broken one names its line', async () => {
  const text = `# Staff\r\n\r\nJürgen:${HASHES[0]}:juergen@example.com:Jürgen Groß\r\nbob@example.com:${HASHES[2]}\r\nann:${HASHES[7]}:ann@example.com\r\n`
  const root = folderWith({})
  const save = (bytes) => writeFileSync(join(root, 'users.txt'), bytes)
  const logger = recordingLogger()
  const site = await appWith({
    root,
    logger,
    routes: [me],
    modules: [auth({ credentials: [fileUsers('users.txt'), databaseUsers()] })],
  })
  await site.createUser({ email: 'ann@example.com', password: 'her own password' })
  for (const bytes of [Buffer.from(text), Buffer.from(`\ufeff${text}`, 'utf16le'), Buffer.from(text, 'latin1')]) {
    save(bytes)
    const client = site.client()
    await signIn(site, 'JÜRGEN', OLD, client)
    expect(await whoIs(client)).toBe('juergen@example.com')
  }
  expect([(await signIn(site, 'bob@example.com', OLD)).status, (await signIn(site, 'Jürgen', 'wrong')).status]).toEqual(
    [303, 422],
  )
  expect((await site.db(User).all()).map(({ name }) => name)).toEqual(['ann', 'Jürgen Groß', 'bob'])
  expect(await (await signIn(site, 'ann', OLD)).text()).toContain('it signs in another way')

  await site.client().submit('/login/forgot', { email: 'bob@example.com' })
  expect((await site.sentMail())[0].text).toMatch(/^Your account signs in through another service[^/]*$/)

  save(`${text}cat:secret:cat@example.com`)
  expect([
    (await signIn(site, 'ann@example.com', 'her own password')).status,
    await (await signIn(site, 'Jürgen', OLD)).text(),
  ]).toEqual([303, expect.stringContaining('not possible right now')])
  expect(logger.lines.at(-1).err.message).toContain('users.txt, line 6: None of the hashers knows the hash of "cat"')
})

test.each([
  '$argon2id$v=19$m=19456',
  '$argon2id$v=19$m=19456,t=2,p=1$0H3dCswWNtZ7AMtlLGngAw',
  '$argon2id$v=19$m=19456;t=2;p=1$0H3dCswWNtZ7AMtlLGngAw$73xr3y+BMY2BovxdrQoeIMuA29DJzAqZLGOqrz/A5Jg',
  '$argon2id$v=19$m=19456, t=2, p=1$0H3dCswWNtZ7AMtlLGngAw$73xr3y+BMY2BovxdrQoeIMuA29DJzAqZLGOqrz/A5Jg',
])('the damaged hash %s is refused', async (passwordHash) => {
  const app = await appWith({ modules: [auth()] })
  await expect(app.createUser({ email: 'ann@example.com', passwordHash })).rejects.toThrow('None of the hashers')
})
