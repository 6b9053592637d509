import { isLoopback } from '../../core/hosts.ts'
import { Connections } from '../../sql/connections.ts'
import { serverAddress } from '../../sql/server.ts'
import type { ConnectionSettings } from '../../sql/settings.ts'
import type { App } from '../app.ts'
import type { Finding } from './finding.ts'

const FEWEST_DIFFERENT_CHARACTERS = 8
const PROTECTIVE_HEADERS = ['strict-transport-security', 'x-content-type-options', 'content-security-policy']
const OPEN_SCRIPT_SOURCES = ["'unsafe-inline'", "'unsafe-eval'", '*', 'data:', 'http:', 'https:']

function* checkSecret({ options, env }: App): Iterable<Finding> {
  const secret = options.secret || env.PURLIN_SECRET
  if (!secret || (new Set(secret).size >= FEWEST_DIFFERENT_CHARACTERS && !/change.?me|secret|example/i.test(secret)))
    return
  yield {
    code: 'guessable_secret',
    problem: 'PURLIN_SECRET does not look random, and whoever guesses it can forge cookies.',
    fix: `Make one with: node -p "crypto.randomBytes(32).toString('hex')"`,
  }
}

function* checkAddress({ options, env, publicUrl }: App): Iterable<Finding> {
  const fix = 'Set PUBLIC_URL to the address that visitors use, like https://example.com.'
  if (!publicUrl) {
    yield {
      code: 'no_public_url',
      problem: 'PUBLIC_URL is not set, so the app takes its address from each request.',
      fix,
    }
  } else if (publicUrl.startsWith('http:') && !isLoopback(new URL(publicUrl))) {
    yield { code: 'plain_http', problem: `${publicUrl} sends passwords and cookies unencrypted.`, fix }
  }
  if (String(options.trustProxy ?? env.TRUST_PROXY).toLowerCase() !== 'true') return
  yield {
    code: 'any_proxy',
    problem: 'Every proxy is trusted, so a visitor can claim any IP address.',
    fix: 'Set TRUST_PROXY to the addresses of your proxies, such as "loopback" or "10.0.0.0/8".',
  }
}

function* checkHeaders({ options: { security = {} } }: App): Iterable<Finding> {
  const { csp = {}, headers = {}, trustedOrigins = [] } = security
  const open = csp ? (csp['script-src'] || []).filter((source) => OPEN_SCRIPT_SOURCES.includes(source)) : []
  if (!csp || open.length > 0 || (csp['script-src'] === false && csp['default-src'] === false)) {
    yield {
      code: 'open_scripts',
      problem: `security.csp lets injected scripts run${open.length > 0 ? `, through ${open.join(' and ')}` : ''}.`,
      fix: "Keep script-src to 'self' and named hosts, and write inline code with <Script>.",
    }
  }
  for (const [name, value] of Object.entries(headers)) {
    if (value === false && PROTECTIVE_HEADERS.includes(name.toLowerCase()))
      yield { code: 'missing_header', problem: `security.headers removes ${name}.`, fix: 'Take that entry out.' }
  }
  for (const origin of trustedOrigins.filter((trusted) => trusted.startsWith('http:'))) {
    const problem = `security.trustedOrigins lets ${origin} send writes, and its pages can be forged on the way.`
    yield { code: 'plain_origin', problem, fix: 'Trust only https origins in production.' }
  }
}

function* checkConnection(settings: ConnectionSettings): Iterable<Finding> {
  const { name, location, socket, tls } = settings
  if (location === ':memory:') {
    const problem = `The database "${name}" is in memory, and is lost at every stop.`
    yield { code: 'memory_database', problem, fix: 'Give it the URL of a file or a server.' }
  }
  const host = /^\/\/[^/]/.test(location) && !socket ? serverAddress(settings).host : 'localhost'
  if (tls === 'verify' || isLoopback({ hostname: host }) || host.startsWith('/')) return
  yield {
    code: 'database_tls',
    problem: `The database "${name}" at ${host} is reached ${tls === 'off' ? 'unencrypted' : 'without checking its certificate'}.`,
    fix: 'Add ?tls=verify to its URL. On a network that you trust, pass --skip database_tls.',
  }
}

/** Settings that work, but should not face the public. */
export function* checkProduction(app: App): Iterable<Finding> {
  if (app.mode !== 'production') return
  yield* checkSecret(app)
  yield* checkAddress(app)
  yield* checkHeaders(app)
  for (const { settings } of new Connections(app.databaseOptions).all()) yield* checkConnection(settings)
}
