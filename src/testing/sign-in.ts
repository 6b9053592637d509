import type { App } from '../app/app.ts'
import { defineModule, type Module } from '../app/module.ts'
import { PurlinError } from '../core/errors.ts'
import { randomToken } from '../core/random.ts'
import type { Context } from '../http/context.ts'

/** Signs a test's users in through a real request, so that they get the cookies that the sign-in page would give. */
export class TestSignIn {
  /** By path. Each is unguessable and used once, because a test app may be listening. */
  readonly #waiting = new Map<string, (ctx: Context) => Promise<Response>>()

  /** A filter answers, rather than a route, so that no filter of the app can turn the request away. */
  readonly module: Module = defineModule({
    name: 'purlin-test',
    appFilters: [{ name: 'test sign-in', before: (ctx) => this.#waiting.get(ctx.path)?.(ctx) }],
  })

  async request(app: App, id: number): Promise<Response> {
    const user = await app.accounts.find(id, app)
    if (!user) {
      throw new PurlinError('unknown_user', `There is no user with the id ${id} who may sign in.`, {
        fix: 'Make one with app.createUser().',
      })
    }
    const path = `/${randomToken()}`
    this.#waiting.set(path, async (ctx) => {
      await app.accounts.signIn(user, ctx)
      return new Response(null, { status: 204 })
    })
    const response = await app.fetch(path, { headers: { accept: 'application/json' } })
    this.#waiting.delete(path)
    if (response.ok) return response
    throw new PurlinError('sign_in_failed', `User ${id} could not be signed in: ${await response.text()}`)
  }
}
