import { appOf } from '../../app/app-of.ts'
import { Forbidden, Invalid, PurlinError } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import { listOption, refuseUnknownOptions } from '../../core/options.ts'
import { randomToken } from '../../core/random.ts'
import type { Context } from '../../http/context.ts'
import { narrowed } from '../../model/acting.ts'
import type { Actor } from '../../model/actor.ts'
import type { HasDb } from '../../work/context.ts'
import { visitorOf } from '../../work/host.ts'
import { configOf } from './config.ts'
import { expiryAfter } from './expiry.ts'
import { ApiToken, hashOf } from './models/credentials.ts'
import { findUser } from './rights/actor.ts'
import { type Identified, idOf } from './rights/parties.ts'
import { RENEWAL_SECONDS, secondsAgo } from './sign-ins.ts'

/** By which a scanner can spot a leaked one, and other bearer tokens are left to the app. */
const PREFIX = 'purlin_'
const MOST_PER_USER = 100

/** What a token may do with all models, or with the one named before the colon. `write` includes `read`. */
export type TokenScope = 'read' | 'write' | `${string}:${'read' | 'write'}`

/** What `createToken()` takes. */
export interface TokenOptions {
  /** What it is for, so that its user can tell it from others. */
  readonly name: string
  readonly scopes: readonly TokenScope[]
  /** Those of the user's permissions that it has. Default: all. */
  readonly permissions?: readonly string[] | undefined
  /** Seconds until it expires. Default: it does not. */
  readonly maxAge?: number | undefined
  /** Default: the visitor. Another user needs `sudo()`. */
  readonly user?: Identified | undefined
}

function checkScopes(ctx: HasDb, scopes: readonly string[]): string[] {
  const models = ctx.db.describeAll().map(({ name }) => name)
  const isKnown = (scope: string): boolean => {
    const [whole, model] = /^(?:(\w+):)?(?:read|write)$/.exec(scope) ?? []
    return whole !== undefined && (model === undefined || models.includes(model))
  }
  const scope = listOption('scopes', scopes).length > 0 ? scopes.find((one) => !isKnown(one)) : ''
  if (scope === undefined) return [...new Set(scopes)]
  const problem = message('"{scope}" is not a scope. Use read, write, or either after a model, like ticket:read.', {
    scope: String(scope).slice(0, 100),
  })
  throw new Invalid([{ field: 'scopes', message: problem }], 'The token')
}

/**
 * Makes an API token, to be sent as `Authorization: Bearer …`. Only a hash of it is stored, so show it now.
 *
 * @example const { token } = await createToken(ctx, { name: 'Backup', scopes: ['ticket:read'], maxAge: 90 * 86_400 })
 */
export async function createToken(ctx: HasDb, options: TokenOptions): Promise<{ id: number; token: string }> {
  refuseUnknownOptions('createToken()', options, ['name', 'scopes', 'permissions', 'maxAge', 'user'])
  const { name, permissions, maxAge } = options
  const visitor = await visitorOf(ctx)
  const userId = options.user === undefined ? visitor?.id : idOf(options.user)
  // A token must not beget a wider one, nor an impersonation outlast itself.
  const isOwn = visitor && visitor.id === userId && !visitor.allows && !visitor.impersonator
  if (!isOwn && ctx.db.sudo() !== ctx.db) throw new Forbidden()
  if (userId === undefined)
    throw new PurlinError('no_user', 'A token belongs to a user.', { fix: 'Say whose, with { user }.' })

  const { application } = configOf(ctx)
  const tokens = ctx.db.sudo()(ApiToken)
  if ((await tokens.where({ userId, application }).count()) >= MOST_PER_USER)
    throw new Invalid(
      [{ message: message('There can be at most {max} tokens. Revoke one first.', { max: MOST_PER_USER }) }],
      'The token',
    )
  const createdAt = appOf(ctx).clock.now()
  const token = PREFIX + randomToken()
  const { id } = await tokens.create({
    application,
    userId,
    name,
    tokenHash: hashOf(token),
    scopes: checkScopes(ctx, options.scopes),
    permissions: permissions === undefined ? null : [...listOption('permissions', permissions)],
    createdAt,
    expiresAt: maxAge === undefined ? null : expiryAfter(createdAt, maxAge),
  })
  return { id, token }
}

/** The user behind the request's token. Undefined if it has none; one that does not work is an error, not a guest. */
export async function tokenUser(ctx: Context): Promise<Actor | undefined> {
  const [, given] = /^bearer +(\S+)/i.exec(ctx.headers.authorization ?? '') ?? []
  if (!given?.startsWith(PREFIX)) return undefined
  const { db, clock } = ctx.app
  const current = db(ApiToken).where({ OR: [{ expiresAt: null }, { expiresAt: { gt: clock.now() } }] })
  const token = await current.where({ application: configOf(ctx).application }).find({ tokenHash: hashOf(given) })
  const user = token && (await findUser(token.userId, ctx.app))
  if (!token || !user) {
    ctx.setHeader('www-authenticate', 'Bearer error="invalid_token"')
    throw new PurlinError('invalid_token', 'This API token has expired, has been revoked, or never existed.', {
      status: 401,
    })
  }
  // A handler may write past the policies, where no scope would stop it.
  if (!['GET', 'HEAD', 'OPTIONS'].includes(ctx.method) && !token.scopes.some((scope) => scope.endsWith('write')))
    throw new PurlinError('read_only_token', 'This API token may only read.', { status: 403 })
  if (!token.usedAt || token.usedAt <= secondsAgo(ctx, RENEWAL_SECONDS))
    await db.afterCommit(() => db(ApiToken).where({ id: token.id }).updateMany({ usedAt: clock.now() }))
  return narrowed(user, token)
}
