import { PurlinError } from '../../../core/errors.ts'
import { isLoopback } from '../../../core/hosts.ts'
import { refuseUnknownOptions } from '../../../core/options.ts'
import type { AppServices } from '../../../work/app-services.ts'
import { library, OpenIdProvider, type Registration } from './open-id-provider.ts'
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
/** Anyone can make a tenant of Microsoft's, and give its users any address. */
const EVERY_TENANT = /^https:\/\/login\.microsoftonline\.\w+\/(?:common|organizations)\b/i

/** The value may come from the environment, where `'false'` is a text. */
const trustsEmail = ({ trustEmail }: OpenIdOptions): boolean => String(trustEmail) === 'true'

function registrationOf(options: OpenIdOptions, app: AppServices): Registration {
  const read = (name: 'issuer' | 'clientId' | 'clientSecret') =>
    settingOf(`The ${name} of "${options.name}"`, options[name], app)
  const issuer = URL.canParse(read('issuer')) ? new URL(read('issuer')) : undefined
  if (!issuer || !(issuer.protocol === 'https:' || (issuer.protocol === 'http:' && isLoopback(issuer))))
    throw new PurlinError('invalid_setting', `The issuer of "${options.name}" is not a secure address.`, {
      fix: 'Write it like https://id.example.com.',
    })
  if (trustsEmail(options) && EVERY_TENANT.test(issuer.href))
    throw new PurlinError('invalid_setting', `"${options.name}" admits every tenant, so it cannot have trustEmail.`, {
      fix: "Put your tenant's id in the issuer, or have the ID token carry the optional claims email and xms_edov.",
    })
  return { name: options.name, issuer, id: read('clientId'), secret: read('clientSecret') }
}

/** Undefined if the provider does not say. Microsoft has a claim of its own, and some send a text. */
function isVerified(claims: Record<string, unknown>): boolean | undefined {
  const said = claims.email_verified ?? claims.xms_edov ?? undefined
  return said === undefined ? undefined : ['true', '1'].includes(String(said))
}

/** An OpenID Connect provider, for the `credentials` of `auth()`. It uses the code flow, with PKCE, state and nonce. */
export function openId(options: OpenIdOptions): RedirectSource {
  refuseUnknownOptions('openId()', options, [...OPTIONS, ...LINKING_OPTIONS])
  const { name, label = name, scope = 'openid email profile', createUsers, linkByEmail } = options
  if (!String(scope).split(' ').includes('openid'))
    throw new PurlinError('invalid_setting', `The scope of "${name}" does not have openid.`, {
      fix: 'Write it like "openid email profile groups".',
    })
  const trusts = trustsEmail(options)
  const providers = new WeakMap<AppServices, OpenIdProvider>()

  function providerOf(app: AppServices): OpenIdProvider {
    const provider = providers.get(app) ?? new OpenIdProvider(registrationOf(options, app), app.clock)
    providers.set(app, provider)
    return provider
  }

  return {
    name,
    label,
    createUsers,
    linkByEmail,
    check: (app) => library().then(() => registrationOf(options, app)),
    async start({ returnUrl, again }, app) {
      const client = await library()
      const checks = {
        pkceCodeVerifier: client.randomPKCECodeVerifier(),
        expectedState: client.randomState(),
        expectedNonce: client.randomNonce(),
      }
      const url = client.buildAuthorizationUrl(await providerOf(app).configuration(), {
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
      const checks = JSON.parse(state)
      if (url.searchParams.get('state') !== checks.expectedState || url.searchParams.get('error') === 'access_denied')
        return null
      const tokens = await providerOf(app).redeem(url, checks)
      const configuration = await providerOf(app).configuration()
      const claims = tokens.claims()
      if (!claims) return null
      // A provider may keep any of the claims out of its ID token.
      const isEnough = claims.email !== undefined && (isVerified(claims) !== undefined || trusts)
      const asks = !isEnough && configuration.serverMetadata().userinfo_endpoint
      const details: Record<string, unknown> = {
        ...claims,
        ...(asks && (await client.fetchUserInfo(configuration, tokens.access_token, claims.sub))),
      }
      const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)
      return {
        subject: `${claims.iss} ${claims.sub}`,
        email: (isVerified(details) ?? trusts) ? text(details.email) : undefined,
        name: text(details.name),
        details,
      }
    },
  }
}
