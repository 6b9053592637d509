import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { parseEnvFile } from './env-file.ts'

export type Environment = Readonly<Record<string, string | undefined>>

export type Mode = 'development' | 'test' | 'production'

/** The process's variables on top of those in `root/.env`. The process's own are left as they are. */
export function readEnvironment(root: string): Environment {
  const file = join(root, '.env')
  // A folder of that name is somebody's Python environment.
  const exists = statSync(file, { throwIfNoEntry: false })?.isDirectory() === false
  const fromFile = exists ? parseEnvFile(readFileSync(file), file) : {}
  return { ...fromFile, ...process.env }
}

/** A name we do not know, such as "staging", gets production's caution. */
export function modeOf({ NODE_ENV }: Environment): Mode {
  if (!NODE_ENV || NODE_ENV === 'development') return 'development'
  return NODE_ENV === 'test' ? 'test' : 'production'
}
