import type { ConnectionOptions } from 'node:tls'
import type { Client, Entry } from 'ldapts'
import { PurlinError } from '../../../core/errors.ts'
import { isLoopback, tlsTarget } from '../../../core/hosts.ts'
import { optionalPackage } from '../../../core/optional-package.ts'
import { listOption, positiveOption, refuseUnknownOptions } from '../../../core/options.ts'
import type { AppServices } from '../../../work/app-services.ts'
import {
  type ExternalUser,
  LINKING_OPTIONS,
  type Linking,
  type PasswordSource,
  type Setting,
  settingOf,
} from './source.ts'

/** What `ldap()` takes. */
export interface LdapOptions extends Linking {
  /** Default: `ldap`. */
  readonly name?: string
  /** Like `ldaps://directory.example.com`. */
  readonly url: Setting
  /** Where users are searched for. */
  readonly baseDn: Setting
  /** The account that searches. Without one, the search is anonymous. */
  readonly bindDn?: Setting
  readonly bindPassword?: Setting
  /** `{login}` stands for what was typed, escaped. Default: `(|(uid={login})(mail={login}))`. */
  readonly filter?: string
  /** Defaults: `entryUUID`, `mail` and `cn`. Those under `details`, by default `memberOf`, go to `UserSignedIn`. */
  readonly attributes?: {
    readonly id?: string
    readonly email?: string
    readonly name?: string
    readonly details?: readonly string[]
  }
  /** Whether an `ldap://` connection is upgraded to TLS. Default: unless the server is on this machine. */
  readonly startTls?: boolean
  /** The text of the PEM file of the authority to trust, in place of Node's. */
  readonly ca?: Setting
  /** Seconds to wait for each answer. Default: 5. */
  readonly timeout?: number
}

const OPTIONS = ['url', 'baseDn', 'bindDn', 'bindPassword', 'filter', 'attributes', 'startTls', 'ca', 'timeout']

const library = () => optionalPackage('ldapts@8', 'Signing in through LDAP', () => import('ldapts'))

/** Servers answer with their own letter case of an attribute's name. */
function valuesOf(entry: Entry, attribute: string): string[] {
  const [, values = []] = Object.entries(entry).find(([name]) => name.toLowerCase() === attribute.toLowerCase()) ?? []
  return [values].flat().map((value) => (typeof value === 'string' ? value : value.toString('hex')))
}

/** As RFC 4515 has it. The first releases of ldapts 8 have no `Filter.escape`. */
function escaped(value: string): string {
  return value.replace(/[*()\\\0]/g, (sign) => `\\${Buffer.from(sign).toString('hex')}`)
}

function serverOf(options: LdapOptions, app: AppServices) {
  const read = (name: 'url' | 'baseDn' | 'bindDn' | 'bindPassword' | 'ca') =>
    settingOf(`The ${name} of ldap()`, options[name], app)
  const url = read('url')
  if (!/^ldaps?:\/\//.test(url) || !URL.canParse(url))
    throw new PurlinError('invalid_setting', 'The url of ldap() is not one.', {
      fix: 'Write it like ldaps://directory.example.com.',
    })
  const ca = options.ca === undefined ? undefined : read('ca')
  if (ca && !String(ca).includes('-----BEGIN'))
    throw new PurlinError('invalid_setting', 'The ca of ldap() is not a certificate.', {
      fix: "Give the text of the PEM file, as readFileSync(path, 'utf8') does.",
    })
  const isAnonymous = options.bindDn === undefined && options.bindPassword === undefined
  const address = new URL(url)
  return {
    url,
    baseDn: read('baseDn'),
    account: isAnonymous ? undefined : ([read('bindDn'), read('bindPassword')] as const),
    isSecure: address.protocol === 'ldaps:',
    upgrades: address.protocol === 'ldap:' && (options.startTls ?? !isLoopback(address)),
    tls: { ...tlsTarget(address), ...(ca && { ca }) },
  }
}

/** The client's error for these is often no more than the number of LDAP's result code. */
const MISTAKES = new Map([
  [32, 'The directory shows nothing at the baseDn of ldap(). Check it, and that bindDn may read there.'],
  [49, 'The directory refuses the bindDn or the bindPassword of ldap().'],
])

function explain(cause: { code?: number }): never {
  const problem = MISTAKES.get(cause.code ?? 0)
  throw problem ? new PurlinError('invalid_setting', problem, { cause }) : cause
}

/** The client's own time-outs do not cover the handshake. */
async function upgrade(client: Client, tls: ConnectionOptions, milliseconds: number): Promise<void> {
  const handshake = new AbortController()
  const options = { ...tls, signal: handshake.signal }
  const timer = setTimeout(() => handshake.abort(), milliseconds)
  await client.startTLS(options).finally(() => clearTimeout(timer))
}

/** Users from an LDAP directory, for the `credentials` of `auth()`. It searches for the login, and binds as what it finds. */
export function ldap(options: LdapOptions): PasswordSource {
  refuseUnknownOptions('ldap()', options, [...OPTIONS, ...LINKING_OPTIONS])
  const { name = 'ldap', createUsers, linkByEmail, filter = '(|(uid={login})(mail={login}))' } = options
  const { id = 'entryUUID', email = 'mail', name: shown = 'cn', details = ['memberOf'] } = options.attributes ?? {}
  refuseUnknownOptions('The attributes of ldap()', options.attributes ?? {}, ['id', 'email', 'name', 'details'])
  listOption('attributes.details', details)
  const timeout = positiveOption('timeout', options.timeout ?? 5) * 1000
  if (!filter.includes('{login}'))
    throw new PurlinError('invalid_setting', 'The filter of ldap() does not use the login.', {
      fix: 'Write it like (uid={login}).',
    })

  function userOf(entry: Entry): ExternalUser {
    return {
      subject: valuesOf(entry, id)[0] ?? entry.dn.toLowerCase(),
      email: valuesOf(entry, email)[0],
      name: valuesOf(entry, shown)[0],
      details: {
        dn: entry.dn,
        ...Object.fromEntries(details.map((attribute) => [attribute, valuesOf(entry, attribute)])),
      },
    }
  }

  async function verify(login: string, password: string, app: AppServices): Promise<ExternalUser | null> {
    // To a directory, a bind with no password is an anonymous one, and succeeds.
    if (!password) return null
    const { Client, InvalidCredentialsError } = await library()
    const { url, baseDn, account, isSecure, upgrades, tls } = serverOf(options, app)
    const client = new Client({ url, timeout, connectTimeout: timeout, ...(isSecure && { tlsOptions: tls }) })
    try {
      if (upgrades) await upgrade(client, tls, timeout)
      if (account) await client.bind(...account)
      const { searchEntries } = await client.search(baseDn, {
        filter: filter.replaceAll('{login}', () => escaped(login)),
        attributes: [id, email, shown, ...details],
        explicitBufferAttributes: ['objectGUID'],
        sizeLimit: 2,
      })
      const entry = searchEntries.length === 1 ? searchEntries[0] : undefined
      if (!entry) {
        // The same round trip, so that the time taken does not tell whether the login exists.
        await client.bind(`cn=purlin-nobody,${baseDn}`, 'nothing').catch(() => undefined)
        return null
      }
      return await client.bind(entry.dn, password).then(
        () => userOf(entry),
        (error) => (error instanceof InvalidCredentialsError ? null : Promise.reject(error)),
      )
    } catch (error) {
      return explain(error as object)
    } finally {
      await client.unbind().catch(() => undefined)
    }
  }

  return { name, createUsers, linkByEmail, verify, check: (app) => library().then(() => serverOf(options, app)) }
}
