import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { compare, median, type Suite } from './comparison.ts'
import { newApp } from './new-app.ts'
import { SECRET, stop } from './processes.ts'

const MOST_IDLE_MEGABYTES = 150
const IDLE_MS = 2000
const PURLIN = 'node_modules/purlin/bin/purlin.js'
const BARE = `import Fastify from 'fastify'
const app = Fastify()
app.get('/', (): string => 'Your app is running')
console.log(await app.listen({ port: 0, host: '127.0.0.1' }))
`

const env = { ...process.env, NODE_ENV: 'production', PURLIN_SECRET: SECRET, DATABASE_URL: 'sqlite:data/app.db' }

async function firstPage(cwd: string, args: readonly string[]): Promise<{ took: number; megabytes: number }> {
  const started = performance.now()
  const child = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] })
  try {
    for await (const line of createInterface(child.stdout)) {
      const origin = /http:\/\/[\d.:]+/.exec(line)?.[0]
      if (!origin) continue
      assert.match(await (await fetch(origin)).text(), /Your app is running/)
      const took = performance.now() - started
      await sleep(IDLE_MS)
      const kibibytes = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1]
      return { took, megabytes: (Number(kibibytes) * 1024) / 1e6 }
    }
    throw new Error(`node ${args.join(' ')} did not start.`)
  } finally {
    await stop(child)
  }
}

export const starting: Suite = {
  name: 'Start',
  async run(rounds) {
    const cwd = newApp()
    writeFileSync(join(cwd, 'bare.ts'), BARE)
    execFileSync(process.execPath, [PURLIN, 'migrate', 'up'], { cwd, env, stdio: 'pipe' })
    const both = async () => ({
      ours: await firstPage(cwd, [PURLIN, 'start', '--port', '0', '--host', '127.0.0.1']),
      theirs: await firstPage(cwd, ['--import', 'tsx', 'bare.ts']),
    })
    // This one fills tsx's cache.
    await both()
    const runs: Awaited<ReturnType<typeof both>>[] = []
    for (let round = 0; round < rounds; round++) runs.push(await both())

    const shown = (side: 'ours' | 'theirs'): string =>
      `${Math.round(median(runs.map((run) => run[side].took)))} ms, ${Math.round(median(runs.map((run) => run[side].megabytes)))} MB`
    console.log(`Start: Purlin ${shown('ours')}; bare Fastify ${shown('theirs')}`)
    const times = runs.map(({ ours, theirs }) => ours.took / theirs.took)
    const sizes = runs.map(({ ours }) => ours.megabytes / MOST_IDLE_MEGABYTES)
    return [
      compare('Start to first page against bare Fastify', times, { most: 3 }),
      compare(`Idle memory against ${MOST_IDLE_MEGABYTES} MB`, sizes, { most: 1 }),
    ]
  },
}
