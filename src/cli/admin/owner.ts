import { defineModule, type Module } from '../../app/module.ts'
import { PurlinError } from '../../core/errors.ts'
import { randomToken } from '../../core/random.ts'
import type { Context } from '../../http/context.ts'
import type { Reply } from '../../http/replies/reply.ts'
import { route } from '../../http/routing/table.ts'
import type { Actor } from '../../model/actor.ts'
import { hashOf } from '../../modules/auth/models/credentials.ts'

const SIGNED_IN = 'owner'

export interface Owner {
  readonly module: Module
  /** Signs one browser in, once. */
  readonly signInPath: string
  readonly token: string
}

/** Compared by their hashes, so that the time taken says nothing of the secret. */
function isSame(given: string, secret: string): boolean {
  return hashOf(given) === hashOf(secret)
}

function refusal(problem: string): PurlinError {
  return new PurlinError('not_signed_in', problem, { status: 401 })
}

/** Whoever can read the terminal is the one user. */
export function owner(mayWrite: boolean): Owner {
  const [key, token] = [randomToken(), randomToken()]
  const held = mayWrite ? /^admin\.access$|\.(read|create|update|delete)$/ : /^admin\.access$|\.read$/
  const name = mayWrite ? 'Read and write' : 'Read-only'
  const user: Actor = { id: 1, name, email: '', can: (permission) => held.test(permission), scopes: () => [] }
  let isUsed = false

  async function visitor(ctx: Context): Promise<Actor | null> {
    const [, bearer] = /^bearer +(\S+)/i.exec(ctx.headers.authorization ?? '') ?? []
    return (bearer ? isSame(bearer, token) : (await ctx.session()).get(SIGNED_IN)) ? user : null
  }

  async function signIn(ctx: Context): Promise<Reply> {
    const given = ctx.searchParams.get('key')
    if (!(await ctx.visitor())) {
      if (given === null) throw refusal('To sign in, open the link that "purlin admin" has printed.')
      if (isUsed || !isSame(given, key)) throw refusal('This link works only once. Run "purlin admin" again.')
      isUsed = true
      const session = await ctx.session()
      await session.regenerate()
      session.set(SIGNED_IN, true)
    }
    return ctx.redirect('/admin')
  }

  const module = defineModule({
    name: 'owner',
    authenticator: { visitor, signInPath: '/' },
    routes: [route('/', signIn)],
  })
  return { module, signInPath: `/?key=${key}`, token }
}
