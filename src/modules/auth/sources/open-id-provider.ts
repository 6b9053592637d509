import type { AuthorizationCodeGrantChecks, ClientAuth, Configuration } from 'openid-client'
import type { Clock } from '../../../core/clock.ts'
import { PurlinError } from '../../../core/errors.ts'
import { isLoopback } from '../../../core/hosts.ts'
import { optionalPackage } from '../../../core/optional-package.ts'

const TIMEOUT_SECONDS = 10
const REDISCOVERY_MS = 60 * 60_000

/** The app as a provider knows it. */
export interface Registration {
  readonly name: string
  readonly issuer: URL
  readonly id: string
  readonly secret: string
}

interface Discovered {
  readonly configuration: Configuration
  readonly secretIn: 'body' | 'header'
  readonly until: number
}

export const library = () =>
  optionalPackage('openid-client@6', 'Signing in through OpenID Connect', () => import('openid-client'))

/** The library's errors have no class in common, and with a 401 it does not always read the body. */
function refusesClient(failure: unknown): boolean {
  const { error, status } = failure as { error?: string; status?: number }
  return status === 401 || error === 'invalid_client' || error === 'unauthorized_client'
}

/** The library keeps the facts in a cause that is no error, which a log would drop. */
function explained(failure: Error, { name, issuer }: Registration): Error {
  const { cause } = failure
  const own = (cause as { body?: { issuer?: unknown } } | undefined)?.body?.issuer
  const problem =
    cause instanceof Response
      ? `gets ${cause.status} and no description from ${cause.url}`
      : typeof own === 'string' && `is ${issuer.href}, but the provider calls itself ${own}`
  if (!problem) return failure
  return new PurlinError('invalid_setting', `The issuer of "${name}" ${problem}.`, {
    fix: 'If the provider is up, copy its issuer to the letter, with or without a slash at its end as it has it.',
    cause: failure,
  })
}

/** What one app has learnt of an OpenID Connect provider. */
export class OpenIdProvider {
  readonly #registration: Registration
  readonly #clock: Clock
  #known: Discovered | undefined

  constructor(registration: Registration, clock: Clock) {
    this.#registration = registration
    this.#clock = clock
  }

  async configuration(): Promise<Configuration> {
    return (await this.#current()).configuration
  }

  /**
   * Trades the code in `url` for tokens. A provider lists the ways to send a secret that it knows, but may hold each client
   * to one of them. So if it refuses one, the other is tried and kept.
   */
  async redeem(url: URL, checks: AuthorizationCodeGrantChecks) {
    const { authorizationCodeGrant } = await library()
    const first = await this.#current()
    try {
      return await authorizationCodeGrant(first.configuration, url, checks)
    } catch (error) {
      if (!refusesClient(error) || url.searchParams.has('error')) throw error
    }
    const second = await this.#discover(first.secretIn === 'body' ? 'header' : 'body')
    this.#known = second
    return authorizationCodeGrant(second.configuration, url, checks).catch((cause: unknown) => {
      if (!refusesClient(cause)) throw cause
      this.#known = first
      const problem = `The provider of "${this.#registration.name}" refuses its clientId or clientSecret.`
      throw new PurlinError('invalid_setting', problem, {
        fix: 'Check them, and whether the secret has expired.',
        cause,
      })
    })
  }

  async #current(): Promise<Discovered> {
    if (!this.#known || this.#known.until <= this.#clock.now().getTime())
      this.#known = await this.#discover(this.#known?.secretIn)
    return this.#known
  }

  async #discover(place: Discovered['secretIn'] | undefined): Promise<Discovered> {
    const { discovery, allowInsecureRequests, ClientSecretBasic, ClientSecretPost } = await library()
    const { issuer, id, secret } = this.#registration
    const authenticate: ClientAuth = (...request) =>
      (secretIn === 'body' ? ClientSecretPost : ClientSecretBasic)(secret)(...request)
    const options = { execute: isLoopback(issuer) ? [allowInsecureRequests] : [], timeout: TIMEOUT_SECONDS }
    const configuration = await discovery(issuer, id, undefined, authenticate, options).catch((error: Error) =>
      Promise.reject(explained(error, this.#registration)),
    )
    // Providers disagree on how a secret is encoded in the header, so the body goes first where they take it.
    const takesBody = configuration
      .serverMetadata()
      .token_endpoint_auth_methods_supported?.includes('client_secret_post')
    const secretIn: Discovered['secretIn'] = place ?? (takesBody ? 'body' : 'header')
    return { configuration, secretIn, until: this.#clock.now().getTime() + REDISCOVERY_MS }
  }
}
