import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { PurlinError } from '../core/errors.ts'
import { Keyring } from '../core/keyring.ts'
import { randomToken } from '../core/random.ts'
import type { AppServices } from '../work/app-services.ts'

const SHORTEST_SECRET = 32
const MAKE_ONE = `Make one with: node -p "'PURLIN_SECRET=' + crypto.randomBytes(32).toString('hex')" >> .env`

export function openKeyring(given: string | undefined, { env, mode, root }: AppServices): Keyring {
  const secret = given || env.PURLIN_SECRET
  if (secret && secret.length < SHORTEST_SECRET) {
    const problem = `PURLIN_SECRET has ${secret.length} characters, and needs at least ${SHORTEST_SECRET}.`
    throw new PurlinError('weak_secret', problem, { fix: MAKE_ONE })
  }
  if (!secret && mode === 'production') {
    const problem = 'PURLIN_SECRET is not set, and production needs it to sign cookies.'
    throw new PurlinError('missing_secret', problem, { fix: MAKE_ONE })
  }
  return new Keyring(secret || (mode === 'test' ? randomToken() : developmentSecret(root)), formerSecrets(env))
}

export function formerSecrets({ PURLIN_FORMER_SECRETS = '' }: AppServices['env']): string[] {
  return PURLIN_FORMER_SECRETS.split(',').flatMap((secret) => secret.trim() || [])
}

/** Kept on disk, so that a restart does not sign the developer out. */
function developmentSecret(root: string): string {
  const file = join(root, 'data', 'development-secret')
  const kept = existsSync(file) ? readFileSync(file, 'utf8').trim() : ''
  if (kept.length >= SHORTEST_SECRET) return kept
  const secret = randomToken()
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, `${secret}\n`, { mode: 0o600 })
  return secret
}
