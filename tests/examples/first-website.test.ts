// @module-tag slow
import { readdirSync, readFileSync, renameSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { BIN, project, ROOT, run, temporaryFolder } from '../support/cli.ts'

const EXAMPLE = join(ROOT, 'examples/site')
const PASSWORD = 'correct horse battery'
const steps = readFileSync(join(ROOT, 'docs/first-website.md'), 'utf8')
  .split(/^## (?=\d)/m)
  .slice(1)

/** The starter in place of an installed app: here `purlin` means this checkout's source. */
async function newApp(site) {
  const made = join(temporaryFolder(), 'nowhere-hill')
  const from = ['--from', 'git+file:///not-installed', '--no-install']
  expect(await run(process.execPath, [BIN, 'new', made, ...from])).toMatchObject({ code: 0 })
  for (const name of readdirSync(made).filter((one) => one !== 'tsconfig.json'))
    renameSync(join(made, name), join(site.folder, name))
}

async function runLines(site, script) {
  for (const line of script.trim().split('\n')) {
    if (line.startsWith('node bin/purlin.js new ')) await newApp(site)
    else if (!/^(?:EXAMPLE=|cd )/.test(line)) {
      const command = line.replace('npx purlin', '"$NODE" "$BIN"')
      const env = { EXAMPLE, BIN, NODE: process.execPath }
      const { code, output } = await run('sh', ['-c', command], { cwd: site.folder, env, input: PASSWORD })
      expect(code, `${line}\n${output}`).toBe(0)
    }
  }
}

/** Each hunk's context must stand in the file. Its last occurrence is meant. */
function patched(text, diff) {
  for (const hunk of diff.split('@@\n')) {
    const [before, after] = [hunk.replace(/^\+.*\n/gm, ''), hunk].map((lines) => lines.replace(/^[ +]/gm, ''))
    expect(text).toContain(before)
    const at = text.lastIndexOf(before)
    text = text.slice(0, at) + after + text.slice(at + before.length)
  }
  return text
}

function writeBlock(site, kind, block) {
  const [, path, text] = /^(?:\/\/|<!--|---) (\S+).*\n([\s\S]*)/.exec(block)
  site.write(path, kind === 'diff' ? patched(readFileSync(join(site.folder, path), 'utf8'), text) : text)
}

async function followLinks(site, step) {
  const server = site.launch(['dev'], { env: { PORT: '0' } })
  const origin = await server.url()
  const body = new URLSearchParams({ email: 'you@example.com', password: PASSWORD })
  const signedIn = await fetch(`${origin}/login`, { method: 'POST', body, redirect: 'manual', headers: { origin } })
  const cookie = signedIn.headers.getSetCookie().map((one) => one.split(';')[0])
  const paths = step.match(/(?<=\(http:\/\/127\.0\.0\.1:3000)[^)]+/g)
  for (const path of paths) {
    const response = await fetch(origin + path, { headers: { cookie: cookie.join('; ') }, redirect: 'manual' })
    expect(response.status, `${path} in step ${step[0]}\n${server.output}`).toBe(200)
  }
  await server.stop()
}

function sourcesIn(folder) {
  const names = readdirSync(join(folder, 'app'), { recursive: true }).map((name) => join('app', name))
  const files = ['app.ts', ...names].filter((name) => statSync(join(folder, name)).isFile())
  return Object.fromEntries(files.map((name) => [name, readFileSync(join(folder, name), 'utf8')]))
}

test('each step of the tutorial runs, and together they make the example site', { timeout: 300_000 }, async () => {
  const site = project({})
  expect(steps).toHaveLength(8)
  for (const step of steps) {
    for (const [, kind, block] of step.matchAll(/^```(\w+)\n(.*?)^```$/gms))
      await (kind === 'sh' ? runLines(site, block) : writeBlock(site, kind, block))
    await followLinks(site, step)
  }
  const example = sourcesIn(EXAMPLE)
  expect(sourcesIn(site.folder)).toEqual({ ...example, 'app.ts': example['app.ts'].replace(/^.*demo.*\n/gm, '') })
})
