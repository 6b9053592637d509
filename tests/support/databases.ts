import { testApp } from 'purlin/testing'
import { afterAll, beforeAll, describe, inject } from 'vitest'

/** The databases that answered, each as `{ name, url }`. The URL names a server to make scratch databases on. */
export const databases = inject('databases')

/** Declares the same tests once for each database. */
export function onEachDatabase(title, declare) {
  describe.each(databases)(`${title} on $name`, declare)
}

/** One test app for the tests of a describe block. It is there once they run. */
export function sharedApp(options) {
  const shared = {}
  beforeAll(async () => {
    shared.app = await testApp({ pages: false, ...options })
  })
  afterAll(() => shared.app?.close())
  return new Proxy(
    {},
    {
      get(_target, name) {
        const value = shared.app[name]
        return typeof value === 'function' && name !== 'db' ? value.bind(shared.app) : value
      },
    },
  )
}

/** A signed-in user who exists only for the policies. */
export function actor(id, ...permissions) {
  return { id, name: `User ${id}`, email: `user${id}@example.com`, can: (name) => permissions.includes(name) }
}
