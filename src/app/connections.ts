import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Environment } from '../core/environment.ts'
import { PurlinError } from '../core/errors.ts'
import { parseJsonFile } from '../core/json-file.ts'
import { isPlainObject } from '../core/objects.ts'
import { readSmallFile } from '../core/text-file.ts'
import type { AppOptions, ConnectionSetting } from './options.ts'

const FILE = 'config/database.json'
const DEFAULT_URL = 'sqlite:data/app.db'
const VARIABLE = /\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}/g
const CREDENTIALS = /(?<=^[\w+]+:\/\/)[^/]*(?=@)/

type Written = Readonly<Record<string, unknown>>

/** An app's connections. Its options come first, then `DATABASE_URL`, then the file. */
export function connectionsOf(options: AppOptions, root: string, env: Environment): Record<string, ConnectionSetting> {
  const given = { ...(options.database && { main: options.database }), ...options.connections }
  const { main, ...others } = readConnectionsFile(root)
  const { url = DEFAULT_URL, ...mainOptions } = main ?? {}
  const fromFile = Object.entries({ main: { url, ...mainOptions }, ...others })
    .filter(([name]) => !Object.hasOwn(given, name))
    .map(([name, written]): [string, Written] => [
      name,
      name === 'main' && env.DATABASE_URL
        ? { ...withVariables(name, mainOptions, env), url: env.DATABASE_URL }
        : withVariables(name, written, env),
    ])
  // So that one file serves both a laptop and the servers.
  const present = fromFile.filter(([, { url, shard, tickets }]) => url !== undefined || !(shard || tickets))
  return { ...(Object.fromEntries(present) as object), ...given }
}

/** The options of each connection in `config/database.json`, as they are written. */
export function readConnectionsFile(root: string): Record<string, Written> {
  const path = join(root, FILE)
  const content = existsSync(path) ? parseJsonFile(readSmallFile(path, FILE), FILE) : {}
  if (!isPlainObject(content) || 'url' in content) throw refuse('must list connections by name.')
  return Object.fromEntries(
    Object.entries(content).map(([name, setting]) => {
      if (name !== 'main' && name.trim().toLowerCase() === 'main') throw refuse(`must spell "${name}" as "main".`)
      if (typeof setting === 'string') return [name, { url: setting }]
      if (isPlainObject(setting)) return [name, setting]
      throw refuse(`must give "${name}" a URL or an object of options.`)
    }),
  )
}

function refuse(problem: string, fix = 'Write it like { "main": { "url": "sqlite:data/app.db" } }.'): PurlinError {
  return new PurlinError('invalid_connection', `${FILE} ${problem}`, { fix })
}

function withVariables(name: string, options: Written, env: Environment): Written {
  const expand = (text: string, encode = (value: string) => value): string =>
    text.replace(VARIABLE, (_whole, variable: string, fallback: string | undefined) => {
      const value = env[variable] || fallback
      if (value !== undefined) return encode(value)
      throw refuse(`needs the variable ${variable} for "${name}".`, 'Set it in the environment or in .env.')
    })
  const expandUrl = (url: string): string =>
    expand(url.replace(CREDENTIALS, (part) => expand(part, encodeURIComponent)))
  function read(written: unknown, isUrl: boolean): unknown {
    if (Array.isArray(written)) return written.map((url) => read(url, true)).filter((url) => url !== '')
    if (typeof written !== 'string') return written
    if (!written.replace(VARIABLE, '').includes('${')) return isUrl ? expandUrl(written) : expand(written)
    throw refuse(`has a variable that cannot be read in "${name}".`, `Write \${NAME} or \${NAME:-default}.`)
  }
  return Object.fromEntries(
    Object.entries(options).flatMap(([key, written]) => {
      const value = read(written, key === 'url')
      return value === '' || value === null ? [] : [[key, value]]
    }),
  )
}
