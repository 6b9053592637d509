import { Invalid, PurlinError } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { field } from '../../../fields/field.ts'
import type { PasswordHasher } from './hashers.ts'

const LIMITS = { min: 8, max: 1000 }

/** For a password that is being chosen. */
export const newPasswordField = field.text(LIMITS).secret().help('At least 8 characters.')
/** For one that is being checked, which may be from a time of other limits. */
export const passwordField = field.text({ max: LIMITS.max }).secret()

/** The same password must match whichever way a keyboard composes its accents. */
function plain(password: string): string {
  return password.normalize('NFKC')
}

/** An ordered list of hashers. The first makes all new hashes. */
export class Passwords {
  readonly #hashers: readonly PasswordHasher[]
  readonly #first: PasswordHasher
  readonly #hash: (password: string) => Promise<string>

  constructor(hashers: readonly PasswordHasher[]) {
    const [first] = hashers
    if (!first?.hash) {
      throw new PurlinError('invalid_setting', 'The first of the hashers of auth() must be able to make hashes.', {
        fix: 'Put hasher.argon2id() first.',
      })
    }
    this.#hashers = hashers
    this.#first = first
    this.#hash = first.hash.bind(first)
  }

  async hash(password: string): Promise<string> {
    const { length } = typeof password === 'string' ? [...password] : []
    if (length >= LIMITS.min && length <= LIMITS.max) return this.#hash(plain(password))
    throw new Invalid(
      [{ field: 'password', message: message('Use {min} to {max} characters.', LIMITS) }],
      'The password',
    )
  }

  recognises(hash: string): boolean {
    return this.#hashers.some((hasher) => hasher.recognises(hash))
  }

  /**
   * Gives `newHash` for a right password whose hash should be replaced. With no hash, or a quick old one, it does the
   * work of the first hasher anyway, so that its speed does not tell whether an account exists.
   */
  async verify(password: string, hash: string | null | undefined): Promise<{ matches: boolean; newHash?: string }> {
    const hasher = hash ? this.#hashers.find((candidate) => candidate.recognises(hash)) : undefined
    const isCurrent = hasher === this.#first && !hasher.isOutdated?.(hash as string)
    // Another system hashed the password as it was typed.
    for (const spelling of new Set([plain(password), password])) {
      const matches = hash && (await hasher?.verify(spelling, hash))
      if (matches && isCurrent && spelling === plain(password)) return { matches }
      if (matches) return { matches, newHash: await this.#hash(plain(password)) }
      if (hasher !== this.#first) await this.#hash(spelling)
    }
    return { matches: false }
  }
}
