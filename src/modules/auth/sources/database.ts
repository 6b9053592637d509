import { configOf } from '../config.ts'
import { plainEmail, plainUsername, User } from '../models/people.ts'
import type { PasswordSource } from './source.ts'

export const DATABASE = 'database'

/** The users' own passwords, for the `credentials` of `auth()`. An old hash is replaced as it is used. */
export function databaseUsers(): PasswordSource {
  return {
    name: DATABASE,
    async verify(login, password, app) {
      const lookup = login.includes('@') ? { email: plainEmail(login) } : { username: plainUsername(login) }
      const user = await app.db(User).where({ disabled: false }).select('id', 'passwordHash').find(lookup)
      const { matches, newHash } = await configOf(app).passwords.verify(password, user?.passwordHash)
      if (!user || !matches) return null
      const { id, passwordHash } = user
      if (newHash) await app.db(User).where({ id, passwordHash }).updateMany({ passwordHash: newHash })
      return { userId: id }
    },
  }
}
