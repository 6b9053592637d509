import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, test } from 'vitest'
import { blocksOf } from '../docs/pages.ts'
import { launch, ROOT, run, temporaryFolder } from '../support/cli.ts'

async function succeeds(cwd, program, args, options) {
  const { code, output, stdout } = await run(program, args, { cwd, ...options })
  expect(code, `${program} ${args.join(' ')}\n${output}`).toBe(0)
  return stdout
}

/** What a clone of the working tree would hold. */
async function freshCopy() {
  const folder = temporaryFolder()
  const files = (await succeeds(ROOT, 'git', ['ls-files', '-zco', '--exclude-standard'])).split('\0')
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file))
  return folder
}

/** Installs Purlin from `spec` into an empty folder, and makes an app with it. */
async function newAppFrom(spec, ...options) {
  const folder = temporaryFolder()
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  await succeeds(folder, 'npm', ['install', '--no-audit', spec])
  const app = join(temporaryFolder(), 'my shop')
  await succeeds(folder, 'npx', ['--no', '--', 'purlin', 'new', app, ...options])
  return app
}

async function expectWorking(app) {
  expect(JSON.parse(readFileSync(join(app, 'package.json'), 'utf8')).dependencies.purlin).toMatch(
    /^(file:vendor|git\+file:)/,
  )
  await succeeds(app, 'npm', ['run', 'typecheck'])
  expect(await succeeds(app, 'npm', ['test'])).toMatch(/3 passed/)

  const dev = launch('npm', ['run', 'dev'], { cwd: app, env: { PORT: '0' } })
  expect(await (await fetch(await dev.url())).text()).toContain('<title>My shop</title>')
  await dev.stop()

  await succeeds(app, 'npx', ['--no', '--', 'purlin', 'migrate', 'make'])
  expect(readdirSync(join(app, 'migrations'))).toHaveLength(1)
  await succeeds(app, 'npx', ['--no', '--', 'purlin', 'user', 'create', '--email', 'ann@example.com'], {
    input: 'long enough',
  })
  const site = await launch('npm', ['start'], {
    cwd: app,
    env: { PORT: '0', HOST: '127.0.0.1', PURLIN_SECRET: 'x'.repeat(32) },
  }).url()
  const body = new URLSearchParams({ email: 'ann@example.com', password: 'long enough' })
  expect((await fetch(`${site}/login`, { method: 'POST', body, redirect: 'manual' })).headers.get('location')).toBe(
    '/notes',
  )
  expect((await fetch(`${site}/_purlin/ui/purlin.css`)).status).toBe(200)
}

test('in a fresh clone, npm start alone serves the help desk, and purlin new gives a working app', async () => {
  const clone = await freshCopy()
  const server = launch('npm', ['start'], { cwd: clone, env: { PORT: '0' } })
  expect(await (await fetch(await server.url())).text()).toContain('Sign in · Help desk')
  expect(server.output).toContain('customer@example.com')
  await server.stop()

  const app = join(temporaryFolder(), 'my shop')
  await succeeds(clone, process.execPath, ['bin/purlin.js', 'new', app])
  await expectWorking(app)
})

async function tarball() {
  const folder = temporaryFolder()
  await succeeds(ROOT, 'npm', ['pack', '--pack-destination', folder])
  return join(folder, readdirSync(folder)[0])
}

test('installed from npm pack, purlin new gives a working app', async () => {
  await expectWorking(await newAppFrom(await tarball()))
})

test('"Getting started" leads from a tarball to a feature in production', async () => {
  const cwd = join(temporaryFolder(), 'my-app')
  const login = { email: 'ann@example.com', password: 'long enough' }
  await succeeds(temporaryFolder(), 'npx', ['--yes', '--package', await tarball(), 'purlin', 'new', cwd])
  const lines = (text) => text.split('\n').filter((line) => /^(?:npx|echo|npm (?!start|run dev))/.test(line))
  for (const { language, text } of blocksOf('docs/getting-started.md')) {
    if (language !== 'sh') writeFileSync(join(cwd, /^\/\/ (\S+)/.exec(text)[1]), text)
    for (const line of language === 'sh' ? lines(text) : []) {
      const command = line.replace('user create', `user create --email ${login.email}`)
      await succeeds(cwd, 'sh', ['-c', command], { input: login.password })
    }
  }

  const server = launch('npm', ['start'], { cwd, env: { PORT: '0', HOST: '127.0.0.1' } })
  const site = await server.url()
  const post = (path, values, headers) =>
    fetch(site + path, { method: 'POST', body: new URLSearchParams(values), headers, redirect: 'manual' })
  const cookies = (await post('/login', login)).headers.getSetCookie()
  const headers = { cookie: cookies.map((one) => one.split(';')[0]).join('; '), origin: 'https://example.com' }
  expect((await post('/bookmarks', { url: 'https://example.org/a' }, headers)).status).toBe(303)
  expect(await (await fetch(`${site}/bookmarks`, { headers })).text()).toContain('<a href="https://example.org/a">')
  expect(server.output).toContain('in production')
})

test('on Node 24, npm start alone serves the help desk from a fresh clone', async () => {
  const onNode24 = ['--yes', '--package=node@24', '--call', 'node --version && npm start']
  const server = launch('npx', onNode24, { cwd: await freshCopy(), env: { PORT: '0' } })
  expect(await (await fetch(await server.url())).text()).toContain('Sign in · Help desk')
  expect(server.output).toMatch(/^v24\./m)
})

test('installed from a git URL, purlin new --from that URL gives a working app', async () => {
  const repository = await freshCopy()
  await succeeds(repository, 'git', ['init', '--quiet'])
  await succeeds(repository, 'git', ['add', '.'])
  await succeeds(repository, 'git', [
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--quiet',
    '-m',
    'All',
  ])
  const url = `git+${pathToFileURL(repository)}`
  await expectWorking(await newAppFrom(url, '--from', url))
})
