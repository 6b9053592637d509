// @module-tag slow
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { freePort } from '../sql/servers.ts'
import { project } from '../support/cli.ts'

const SECRET = { PURLIN_SECRET: 'x'.repeat(32), PORT: '0', HOST: '127.0.0.1' }
const FILES = {
  'app.ts': `import { createApp } from 'purlin'
    import { auth } from 'purlin/auth'
    export default createApp({ modules: [auth()] })`,
  'app/pages/staff/[id].tsx': `import { page } from 'purlin'
    export default page({ require: 'staff', get: (ctx) => <p>Hello, {ctx.user.name}</p> })`,
}

test('help lists the commands, and each explains its options', async () => {
  const { purlin } = project({})
  expect(await purlin([])).toMatchObject({ code: 0, stdout: expect.stringMatching(/new .*dev .*user create/s) })
  expect(await purlin(['user', 'create', '--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--email EMAIL'),
  })
})

test.each([
  [['strat'], 'Did you mean "start"?'],
  [['start', '--prot', '80'], 'Did you mean "--port"?'],
  [['user', 'create', '--email', '--admin'], '--email needs a value.'],
  [['new'], 'needs DIR'],
  [['routes'], 'There is no app.ts'],
  [['new', '.'], 'is not an empty folder'],
  [['new', 'shop', '--from', 'purlin'], 'neither a tarball nor a git repository'],
])('purlin %j fails and says why', async (args, reason) => {
  const { purlin, folder } = project({})
  expect(await purlin(args)).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) })
  expect(existsSync(join(folder, 'shop'))).toBe(false)
})

test('new names the app after its folder, and depends on the source that it was given', async () => {
  const { purlin, folder } = project({})
  await purlin(['new', "Café's <stock>", '--from', 'git@example.com:team/purlin.git', '--no-install'])
  const read = (path) => readFileSync(join(folder, "Café's <stock>", path), 'utf8')
  expect(JSON.parse(read('package.json'))).toMatchObject({
    name: 'cafe-s-stock',
    dependencies: { purlin: 'git+ssh://git@example.com:team/purlin.git' },
  })
  expect(read('app/pages/_layout.tsx')).toContain('title="Café s stock"')
  expect(read('.gitignore')).toContain('/data/')
})

test('routes lists pages and modules with what they require', async () => {
  const { stdout } = await project(FILES).purlin(['routes'])
  expect(stdout).toMatch(/GET +\/staff\/:id +staff +app\/pages\/staff\/\[id\]\.tsx/)
  expect(stdout).toMatch(/POST +\/login +auth\.signIn +auth/)
})

test('start needs a secret and applied migrations, and then serves a user made by user create', async () => {
  const { purlin, launch } = project(FILES)
  expect(await purlin(['start'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/PURLIN_SECRET is not set.*Make one with/),
  })
  expect(await purlin(['start'], { env: SECRET })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('purlin migrate up'),
  })
  expect((await purlin(['migrate', 'up'])).code).toBe(0)

  const create = ['user', 'create', '--email', 'ann@example.com', '--name', 'Ann', '--permission', 'staff']
  expect(await purlin(create)).toMatchObject({ code: 1, stderr: expect.stringContaining('No password') })
  expect(await purlin(create, { input: '\uFEFFlong enough\r\n' })).toMatchObject({ code: 0 })
  expect(await purlin(create, { input: 'long enough' })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already has this email'),
  })

  const server = launch(['start'], { env: SECRET })
  const site = await server.url()
  const body = new URLSearchParams({ email: 'ann@example.com', password: 'long enough' })
  const signedIn = await fetch(`${site}/login`, { method: 'POST', body, redirect: 'manual' })
  const cookie = signedIn.headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; ')
  expect(await (await fetch(`${site}/staff/1`, { headers: { cookie } })).text()).toContain('Hello, Ann')
  expect(server.output).toContain('in production')
  expect(await server.stop()).toBe(0)
}, 120_000)

test.each([
  [(url) => url, ' in production.'],
  [() => 'https://shop.example', ' for https://shop.example in production.'],
])('start names the public address only if it is another: %#', async (publicUrl, rest) => {
  const port = await freePort()
  const url = `http://127.0.0.1:${port}`
  const { launch, purlin } = project(FILES)
  await purlin(['migrate', 'up'])
  const server = launch(['start'], { env: { ...SECRET, PORT: String(port), PUBLIC_URL: publicUrl(url) } })
  expect((await server.prints(/Serving at \S+(.*)\n/))[1]).toBe(rest)
})
