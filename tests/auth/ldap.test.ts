import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readFileSync } from 'node:fs'
import { connect } from 'node:net'
import { join } from 'node:path'
import { on } from 'purlin'
import { auth, databaseUsers, ldap, User, UserSignedIn } from 'purlin/auth'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { freePort } from '../sql/servers.ts'
import { findProgram } from '../support/programs.ts'
import { appWith, recordingLogger, scratchFolders } from '../web/support.ts'
import { me, PASSWORD, whoIs } from './support.tsx'

const BASE = 'dc=example,dc=test'
const CONFIG = `include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
allow bind_anon_dn
TLSCertificateFile server.crt
TLSCertificateKeyFile server.key
database mdb
suffix "${BASE}"
rootdn "cn=reader,${BASE}"
rootpw reading
directory data
access to attrs=userPassword by anonymous auth
access to * by users read
`
const person = (uid, mail) => `dn: uid=${uid},${BASE}
objectClass: inetOrgPerson
uid: ${uid}
cn:: ${Buffer.from(`${uid} Müller`).toString('base64')}
sn: M
title: agent
${mail ? `mail: ${mail}\n` : ''}userPassword: ${PASSWORD}
`
const PEOPLE = [
  person('ann', 'Ann@example.com'),
  person('bob', 'bob@example.com'),
  person('nomail'),
  person('badmail', 'none'),
  person('twin1', 'twin@example.com'),
  person('twin2', 'twin@example.com'),
]
const folderWith = scratchFolders()

describe.skipIf(!['slapd', 'openssl'].every(findProgram))('against slapd', () => {
  let cwd, child, url, secureUrl

  async function start() {
    child = spawn(findProgram('slapd'), ['-f', 'slapd.conf', '-d', '0', '-h', `${url} ${secureUrl}`], {
      cwd,
      stdio: 'ignore',
    })
    await vi.waitFor(
      async () => {
        const socket = connect(Number(new URL(secureUrl).port), '127.0.0.1')
        await once(socket, 'connect')
        socket.destroy()
      },
      { timeout: 20_000 },
    )
  }
  const stop = () => child.kill('SIGKILL') && once(child, 'exit')

  beforeAll(async () => {
    const top = `dn: ${BASE}\nobjectClass: dcObject\nobjectClass: organization\ndc: example\no: Example\n`
    cwd = folderWith({ 'slapd.conf': CONFIG, 'people.ldif': [top, ...PEOPLE].join('\n') })
    mkdirSync(join(cwd, 'data'))
    const run = (program, args) => execFileSync(findProgram(program), args.split(' '), { cwd, stdio: 'pipe' })
    run(
      'openssl',
      'req -x509 -newkey rsa:2048 -nodes -keyout server.key -out server.crt -subj /CN=ldap -addext subjectAltName=IP:127.0.0.1',
    )
    run('slapadd', '-f slapd.conf -l people.ldif')
    url = `ldap://127.0.0.1:${await freePort()}`
    secureUrl = `ldaps://127.0.0.1:${await freePort()}`
    await start()
  })
  afterAll(() => child && stop())

  async function siteWith(options = {}, more = {}) {
    const source = ldap({
      url,
      baseDn: BASE,
      bindDn: `cn=reader,${BASE}`,
      bindPassword: (env) => env.LDAP_PASSWORD,
      ...options,
    })
    const modules = [auth({ credentials: [source, databaseUsers()] })]
    const app = await appWith({
      modules,
      routes: [me],
      env: { LDAP_PASSWORD: 'reading' },
      logger: recordingLogger(),
      ...more,
    })
    /** The user's address, or else the page that says why not. */
    async function signIn(email, password = PASSWORD) {
      const client = app.client()
      const response = await client.submit('/login', { email, password })
      return (await whoIs(client)) ?? response.text()
    }
    return { app, signIn }
  }

  test('signs in by name or address as one user, and tells listeners what the directory says', async () => {
    const heard = []
    const { app, signIn } = await siteWith(
      { attributes: { details: ['TITLE'] } },
      { listeners: [on(UserSignedIn, ({ source, details }) => heard.push([source, details]))] },
    )
    expect([await signIn('ANN'), await signIn('ann@example.com')]).toEqual(['ann@example.com', 'ann@example.com'])
    expect(await app.db(User).select('name', 'passwordHash').all()).toEqual([
      { name: 'ann Müller', passwordHash: null },
    ])
    expect(heard[0]).toEqual(['ldap', { dn: `uid=ann,${BASE}`, TITLE: ['agent'] }])
    await app.db(User).everyRow().updateMany({ disabled: true })
    expect(await signIn('ann')).toContain('The name or the password is wrong.')
  })

  test('refuses a wrong or empty password, wildcards, and a login that fits two', async () => {
    const { app, signIn } = await siteWith()
    for (const [login, password] of [
      ['ann', 'wrong'],
      ['nobody'],
      ['an*'],
      ['ann)(uid=ann'],
      ['$&'],
      ['\\61nn'],
      ['twin@example.com'],
    ])
      expect(await signIn(login, password)).toContain('The name or the password is wrong.')
    expect(
      await ldap({ url, baseDn: BASE, bindDn: `cn=reader,${BASE}`, bindPassword: 'reading' }).verify('ann', '', app),
    ).toBe(null)
    for (const login of ['nomail', 'badmail']) expect(await signIn(login)).toContain('verified email address')
    expect(await app.db(User).count()).toBe(0)
  })

  test.each([
    [{ bindPassword: 'wrong' }, 'refuses the bindDn or the bindPassword'],
    [{ bindDn: undefined }, 'The bindDn of ldap() is not set'],
    [{ baseDn: 'dc=other' }, 'nothing at the baseDn'],
    [{ ca: 'server.crt' }, 'Give the text of the PEM file'],
  ])('the log says what is wrong with %j', async (options, reason) => {
    const logger = recordingLogger()
    expect(await (await siteWith(options, { logger })).signIn('ann')).toContain('not possible right now')
    expect(logger.lines.at(-1).err.message).toContain(reason)
  })

  test('takes up an account that was prepared, and one with a password only if told to', async () => {
    const closed = await siteWith({ createUsers: false })
    await closed.app.createUser({ email: 'bob@example.com' })
    expect([await closed.signIn('bob'), await closed.signIn('ann')]).toEqual([
      'bob@example.com',
      expect.stringContaining('You have no account'),
    ])
    const linking = await siteWith({ linkByEmail: true })
    for (const { app } of [closed, linking])
      await app.createUser({ email: 'ann@example.com', password: 'her own password' })
    expect([await closed.signIn('ann'), await linking.signIn('ann')]).toEqual([
      expect.stringContaining('signs in another way'),
      'ann@example.com',
    ])
  })

  test('uses TLS, and only with a certificate that it trusts', async () => {
    const ca = readFileSync(join(cwd, 'server.crt'), 'utf8')
    for (const options of [{ url: secureUrl }, { startTls: true }]) {
      expect(await (await siteWith({ ...options, ca })).signIn('ann')).toBe('ann@example.com')
      expect(await (await siteWith(options)).signIn('ann')).toContain('not possible right now')
    }
  })

  test('while the directory is down, local users still sign in, and afterwards all do', async () => {
    const { app, signIn } = await siteWith()
    await app.createUser({ email: 'local@example.com', password: PASSWORD })
    await stop()
    expect([await signIn('local@example.com'), await signIn('ann')]).toEqual([
      'local@example.com',
      expect.stringContaining('not possible right now'),
    ])
    await start()
    expect(await signIn('ann')).toBe('ann@example.com')
  })
})

test('attributes that ldap() does not know are refused', () => {
  const withThese = (attributes) => () => ldap({ url: 'ldap://127.0.0.1', baseDn: BASE, attributes })
  expect(withThese({ mail: 'mail' })).toThrow('Did you mean "email"?')
  expect(withThese({ details: 'title' })).toThrow('must be a list')
})
