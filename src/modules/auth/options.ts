import { PurlinError } from '../../core/errors.ts'
import { byName, checkName, countOption, listOption, positiveOption, refuseUnknownOptions } from '../../core/options.ts'
import type { AnyModel } from '../../model/model.ts'
import type { Row, WritableName } from '../../model/row-types.ts'
import { DAY } from './expiry.ts'
import { hasher, type PasswordHasher } from './passwords/hashers.ts'
import { Passwords } from './passwords/passwords.ts'
import { Catalogue } from './rights/catalogue.ts'
import type { AnyDefinition, PermissionSet, Role } from './rights/declare.ts'
import { DATABASE, databaseUsers } from './sources/database.ts'
import type { CredentialSource } from './sources/source.ts'

const DEFAULTS = {
  signInPath: '/login',
  signOutPath: '/logout',
  registerPath: '/register',
  accountPath: '/account',
  home: '/',
  usernames: false,
  passwordReset: true,
  twoFactor: true,
  apiTokens: false,
  application: '',
}
const SECONDS = { idleTimeout: 14 * DAY, maxAge: 90 * DAY, linkMaxAge: DAY }

/** How many wrong guesses are allowed before the answer is a 429. */
export interface Throttle {
  /** Wrong attempts for one login. Default: 10. */
  readonly perAccount: number
  /** Wrong attempts from one IP address. Default: 50. */
  readonly perIp: number
  /** The seconds in which they are counted. Default: 900. */
  readonly per: number
}

/** What a display name can be made from. `profile` is undefined until the user has one. */
export interface NameParts<Profile> {
  readonly email: string
  readonly username: string | null
  readonly profile: Profile | undefined
}

/** What `auth()` takes. */
export interface AuthOptions<Profile extends AnyModel = AnyModel> {
  /** Default: `/login`. The pages for a forgotten password, a second factor and providers are beneath it. */
  readonly signInPath?: string
  /** Default: `/logout`. */
  readonly signOutPath?: string
  /** Default: `/register`. */
  readonly registerPath?: string
  /** Default: `/account`. */
  readonly accountPath?: string
  /** Where signing in leads, when no page was asked for. Default: `/`. */
  readonly home?: string
  /** What mails and authenticator apps call the site. Default: its host name. */
  readonly siteName?: string
  /** Who may make an account for themselves. Default: `closed`. */
  readonly registration?: 'open' | 'invitation' | 'closed'
  /** Whether users can choose a user name to sign in with. Default: false. */
  readonly usernames?: boolean
  /** Whether a forgotten password can be replaced by mail. Default: true. */
  readonly passwordReset?: boolean
  /** Whether users are offered two-factor codes. Those who have them set up keep them. Default: true. */
  readonly twoFactor?: boolean
  /** Whether users get a page for making API tokens. Default: false. */
  readonly apiTokens?: boolean
  /** The app's own model with `user: field.ref(User).unique()`, and those of its fields that users fill in. */
  readonly profile?: { readonly model: Profile; readonly fields: readonly NoInfer<WritableName<Profile>>[] }
  /** Makes each user's `name`, whenever they or their profile are saved. If it gives nothing, the name stays. */
  displayName?(parts: NameParts<NoInfer<Row<Profile, 'sudo'>>>): string | null | undefined
  /** Where credentials are checked, in this order. Default: `[databaseUsers()]`. */
  readonly credentials?: readonly CredentialSource[]
  /** The first makes new hashes, and any may verify. Default: Argon2id, bcrypt, PBKDF2, SHA-1, MD5. */
  readonly hashers?: readonly PasswordHasher[]
  /** The roles and permission sets that are declared in code. */
  readonly roles?: readonly (Role | PermissionSet)[]
  /** Among applications that share their users, the name under which this one has everything else. */
  readonly application?: string
  /** Seconds without a visit after which a sign-in ends. Default: 14 days, but at most 12 hours if it is not remembered. */
  readonly idleTimeout?: number
  /** Seconds after which it ends however much it is used. Default: 90 days. */
  readonly maxAge?: number
  /** Seconds for which a mailed link works. Default: 24 hours. */
  readonly linkMaxAge?: number
  readonly throttle?: Partial<Throttle>
}

type Defaulted = typeof DEFAULTS & typeof SECONDS

/** The options, checked and with their defaults. */
export interface AuthConfig extends Readonly<Defaulted> {
  readonly siteName: string | undefined
  readonly registration: NonNullable<AuthOptions['registration']>
  readonly profile: { readonly model: AnyModel; readonly fields: readonly string[] } | undefined
  readonly displayName: ((parts: NameParts<never>) => string | null | undefined) | undefined
  readonly credentials: readonly CredentialSource[]
  /** Whether users have passwords in the database. */
  readonly keepsPasswords: boolean
  readonly passwords: Passwords
  readonly roles: readonly AnyDefinition[]
  readonly throttle: Throttle
}

const OTHERS = ['siteName', 'registration', 'profile', 'displayName', 'credentials', 'hashers', 'roles', 'throttle']

function badOption(problem: string, fix: string): PurlinError {
  return new PurlinError('invalid_setting', `In auth(), ${problem}`, { fix })
}

/** Values often come from the environment, where `'false'` is a text and would count as true. */
function checkTypes(options: AuthOptions): void {
  const like = { ...DEFAULTS, siteName: '', displayName: () => '' }
  for (const [name, value] of Object.entries(options)) {
    const wanted = typeof like[name as keyof typeof like]
    if (wanted !== 'undefined' && typeof value !== wanted)
      throw badOption(`${name} cannot be a ${typeof value}.`, `Give a ${wanted}.`)
  }
  const { home = '/', credentials = [], hashers = [], profile } = options
  if (!/^(?:\/|https?:)/.test(home)) throw badOption(`home cannot be "${home}".`, `Start it with a slash: "/${home}".`)
  if (
    !listOption('credentials', credentials).every(
      (source) => typeof source === 'object' && ('verify' in source || 'start' in source),
    )
  )
    throw badOption('credentials holds something that is not a source.', 'Call each, as in [databaseUsers()].')
  if (!listOption('hashers', hashers).every((one) => typeof one?.recognises === 'function'))
    throw badOption('hashers holds something that is not a hasher.', 'Call each, as in [hasher.argon2id()].')
  if (profile && !(profile.model && Array.isArray(profile.fields)))
    throw badOption('profile needs a model and its fields.', "Write { model: Profile, fields: ['firstName'] }.")
}

function checkRoles(roles: readonly AnyDefinition[]): readonly AnyDefinition[] {
  if (!listOption('roles', roles).every((one) => one?.kind === 'role' || one?.kind === 'set'))
    throw badOption(
      'roles holds something that is not a role or a set.',
      'List what role() and permissionSet() return.',
    )
  for (const kind of ['role', 'set'])
    byName(
      `${kind}s`,
      roles.filter((definition) => definition.kind === kind),
    )
  const catalogue = new Catalogue(roles)
  for (const definition of roles) catalogue.check(definition)
  return roles
}

export function readOptions(given: AuthOptions): AuthConfig {
  refuseUnknownOptions('auth()', given, [...Object.keys({ ...DEFAULTS, ...SECONDS }), ...OTHERS])
  const options: AuthOptions = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined))
  checkTypes(options)
  const {
    registration = 'closed',
    credentials = [databaseUsers()],
    roles = [],
    profile,
    siteName,
    displayName,
  } = options
  const simple = { ...DEFAULTS, ...SECONDS, ...options }
  const throttle = { perAccount: 10, perIp: 50, per: 900, ...options.throttle }
  const keepsPasswords = credentials.some(({ name }) => name === DATABASE)

  for (const name of Object.keys(SECONDS) as (keyof typeof SECONDS)[]) positiveOption(name, simple[name])
  refuseUnknownOptions('The throttle of auth()', throttle, ['perAccount', 'perIp', 'per'])
  for (const [name, value] of Object.entries(throttle)) countOption(`throttle.${name}`, value)
  refuseUnknownOptions('The registration of auth()', { [registration]: true }, ['open', 'invitation', 'closed'])
  for (const name of byName('sources of credentials', credentials).keys()) checkName('a source of credentials', name)
  // It becomes part of the names of tables, which some databases cut short or read without their case.
  if (!/^(?:[a-z][a-z\d_]{0,19})?$/.test(simple.application))
    throw badOption(
      `${JSON.stringify(simple.application)} cannot be the name of an application.`,
      'Use up to 20 small letters, digits and underscores, and start with a letter.',
    )
  if (credentials.length === 0) throw badOption('credentials is empty.', 'Leave it out, or list databaseUsers().')
  if (registration === 'invitation' && !keepsPasswords)
    throw badOption('invitations need passwords in the database.', 'Add databaseUsers() to credentials.')
  if (profile && !Object.hasOwn(profile.model.fields ?? {}, 'user'))
    throw badOption(
      'the model of profile has no field "user".',
      "Add user: field.ref(User, { onDelete: 'cascade' }).unique().",
    )

  return {
    ...simple,
    siteName,
    registration,
    profile,
    displayName,
    credentials,
    keepsPasswords,
    throttle,
    passwordReset: simple.passwordReset && keepsPasswords,
    passwords: new Passwords(options.hashers ?? Object.values(hasher).map((make) => make())),
    roles: checkRoles(roles),
  }
}
