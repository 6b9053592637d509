import type { Configuration } from 'openid-client'
import { PurlinError } from '../../../core/errors.ts'
import { isLoopback } from '../../../core/hosts.ts'
import { optionalPackage } from '../../../core/optional-package.ts'
import { refuseUnknownOptions } from '../../../core/options.ts'
import type { AppServices } from '../../../work/app-services.ts'
import { LINKING_OPTIONS, type Linking, type RedirectSource, type Setting, settingOf } from './source.ts'

/** What `openId()` takes. */
export interface OpenIdOptions extends Linking {
  /** Part of the address that the provider sends the browser back to: `/login/with/NAME/done`. */
  readonly name: string
  /** What its button says after "Sign in with". Default: the name. */
  readonly label?: string
  /** The provider's address, beneath which it describes itself. */
  readonly issuer: Setting
  readonly clientId: Setting
  readonly clientSecret: Setting
  /** Default: `openid email profile`. */
  readonly scope?: string
  /** Believes an address that comes without `email_verified`. Only for a provider whose users cannot choose theirs. */
  readonly trustEmail?: boolean
}

const OPTIONS = ['label', 'issuer', 'clientId', 'clientSecret', 'scope', 'trustEmail']
const TIMEOUT_SECONDS = 10
const REDISCOVERY_MS = 60 * 60_000

const library = () =>
  optionalPackage('openid-client@6', 'Signing in through OpenID Connect', () => import('openid-client'))

function clientOf(options: OpenIdOptions, app: AppServices): { issuer: URL; id: string; secret: string } {
  const read = (name: 'issuer' | 'clientId' | 'clientSecret') =>
    settingOf(`The ${name} of "${options.name}"`, options[name], app)
  const issuer = URL.canParse(read('issuer')) ? new URL(read('issuer')) : undefined
  if (!issuer || !(issuer.protocol === 'https:' || (issuer.protocol === 'http:' && isLoopback(issuer))))
    throw new PurlinError('invalid_setting', `The issuer of "${options.name}" is not a secure address.`, {
      fix: 'Write it like https://id.example.com.',
    })
  return { issuer, id: read('clientId'), secret: read('clientSecret') }
}

async function discover(options: OpenIdOptions, app: AppServices): Promise<Configuration> {
  const { discovery, allowInsecureRequests, ClientSecretBasic, ClientSecretPost } = await library()
  const { issuer, id, secret } = clientOf(options, app)
  const execute = isLoopback(issuer) ? [allowInsecureRequests] : []
  // Providers disagree on how a secret is encoded in the header, so the body is used where they take it.
  const authenticate: ReturnType<typeof ClientSecretPost> = (server, ...rest) =>
    (server.token_endpoint_auth_methods_supported?.includes('client_secret_post')
      ? ClientSecretPost
      : ClientSecretBasic)(secret)(server, ...rest)
  return discovery(issuer, id, undefined, authenticate, { execute, timeout: TIMEOUT_SECONDS })
}

/** An OpenID Connect provider, for the `credentials` of `auth()`. It uses the code flow, with PKCE, state and nonce. */
export function openId(options: OpenIdOptions): RedirectSource {
  refuseUnknownOptions('openId()', options, [...OPTIONS, ...LINKING_OPTIONS])
  const { name, label = name, scope = 'openid email profile', trustEmail, createUsers, linkByEmail } = options
  const known = new WeakMap<AppServices, { configuration: Configuration; until: number }>()

  async function configurationFor(app: AppServices): Promise<Configuration> {
    const now = app.clock.now().getTime()
    const kept = known.get(app)
    if (kept && kept.until > now) return kept.configuration
    const configuration = await discover(options, app)
    known.set(app, { configuration, until: now + REDISCOVERY_MS })
    return configuration
  }

  return {
    name,
    label,
    createUsers,
    linkByEmail,
    check: (app) => library().then(() => clientOf(options, app)),
    async start({ returnUrl, again }, app) {
      const client = await library()
      const checks = {
        pkceCodeVerifier: client.randomPKCECodeVerifier(),
        expectedState: client.randomState(),
        expectedNonce: client.randomNonce(),
      }
      const url = client.buildAuthorizationUrl(await configurationFor(app), {
        redirect_uri: returnUrl,
        scope,
        state: checks.expectedState,
        nonce: checks.expectedNonce,
        code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
        code_challenge_method: 'S256',
        ...(again && { prompt: 'login' }),
      })
      return { url: url.href, state: JSON.stringify(checks) }
    },
    async finish(url, state, app) {
      const client = await library()
      const configuration = await configurationFor(app)
      const checks = JSON.parse(state)
      if (url.searchParams.get('state') !== checks.expectedState || url.searchParams.get('error') === 'access_denied')
        return null
      const tokens = await client.authorizationCodeGrant(configuration, url, checks)
      const claims = tokens.claims()
      if (!claims) return null
      // A provider may keep any of the claims out of its ID token.
      const isEnough = claims.email !== undefined && (claims.email_verified !== undefined || trustEmail)
      const asks = !isEnough && configuration.serverMetadata().userinfo_endpoint
      const details: Record<string, unknown> = {
        ...claims,
        ...(asks && (await client.fetchUserInfo(configuration, tokens.access_token, claims.sub))),
      }
      const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)
      const isVerified = String(details.email_verified ?? trustEmail) === 'true'
      return {
        subject: `${claims.iss} ${claims.sub}`,
        email: isVerified ? text(details.email) : undefined,
        name: text(details.name),
        details,
      }
    },
  }
}
