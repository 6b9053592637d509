#!/usr/bin/env node
import { existsSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

const own = realpathSync(fileURLToPath(new URL('..', import.meta.url)))

function installedAbove(folder) {
  const candidate = join(folder, 'node_modules', 'purlin')
  if (existsSync(join(candidate, 'package.json'))) return realpathSync(candidate)
  return dirname(folder) === folder ? undefined : installedAbove(dirname(folder))
}

// The command and the app must share one copy of Purlin, so an app's own copy takes over.
const installed = process.argv[2] === 'new' ? undefined : installedAbove(process.cwd())
if (installed && installed !== own) {
  await import(pathToFileURL(join(installed, 'bin', 'purlin.js')).href)
} else {
  process.setSourceMapsEnabled(true)
  const fromSource = !installed && existsSync(join(own, 'src'))
  if (!fromSource && process.argv[2] === 'start') await (await import('../dist/cli/preload.js')).preload()
  const { register } = await import('tsx/esm/api')
  register()
  const { main } = await import(fromSource ? '../src/cli/main.ts' : '../dist/cli/main.js')
  await main(process.argv.slice(2))
}
