import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { near } from './processes.ts'

let folder: string | undefined

/** The folder of an app that `purlin new` has made and installed. It is made once, and removed when the process ends. */
export function newApp(): string {
  if (folder) return folder
  const parent = mkdtempSync(join(tmpdir(), 'purlin-bench-'))
  process.once('exit', () => rmSync(parent, { recursive: true, force: true }))
  execFileSync(process.execPath, [near('../../bin/purlin.js'), 'new', join(parent, 'app')], { stdio: 'pipe' })
  folder = join(parent, 'app')
  return folder
}
