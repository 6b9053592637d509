import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const BIN = join(ROOT, 'bin/purlin.js')

const APP_SETTINGS = /^(NODE_ENV|PORT|HOST|PUBLIC_URL|DATABASE_URL|REDIS_.*|PURLIN_.*|VITEST.*|npm_(?!config_).*)$/

/** Starts a program, and ends it with the test. `output` gathers what it prints. */
export function launch(program, args, { cwd, env = {}, input } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !APP_SETTINGS.test(name))
  const child = spawn(program, args, {
    cwd,
    detached: true,
    env: { ...Object.fromEntries(inherited), NO_COLOR: '1', ...env },
  })
  const running = { child, output: '', stdout: '', stderr: '', ended: once(child, 'close').then(([code]) => code) }
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      running[stream] += text
      running.output += text
    })
  }
  child.stdin.on('error', () => {}).end(input)

  /** Resolves with the match once the output has one. */
  running.prints = async (pattern) => {
    while (!pattern.test(running.output)) {
      if (child.exitCode !== null) throw new Error(`It ended without printing ${pattern}:\n${running.output}`)
      await new Promise((resolve) => setTimeout(resolve, 25))
    }
    return pattern.exec(running.output)
  }
  running.url = async () => (await running.prints(/Serving at (\S+)/))[1]
  running.stop = () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGTERM')
    return running.ended
  }
  onTestFinished(running.stop)
  return running
}

/** Runs a program to its end. */
export async function run(program, args, options) {
  const running = launch(program, args, options)
  const code = await running.ended
  return { code, output: running.output, stdout: running.stdout, stderr: running.stderr }
}

/** A folder that is removed with the test. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'purlin-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

/** An app in a folder of its own, in which `purlin` means this checkout's source. `files` are texts by path. */
export function project(files) {
  const folder = temporaryFolder()
  const write = (path, text) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
  write('package.json', '{ "type": "module" }')
  write('tsconfig.json', JSON.stringify({ extends: join(ROOT, 'tsconfig.json'), include: ['.', join(ROOT, 'src')] }))
  for (const [path, text] of Object.entries(files)) write(path, text)
  return {
    folder,
    write,
    purlin: (args, options) => run(process.execPath, [BIN, ...args], { cwd: folder, ...options }),
    launch: (args, options) => launch(process.execPath, [BIN, ...args], { cwd: folder, ...options }),
  }
}
