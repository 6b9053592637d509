import { Invalid } from '../../core/errors.ts'
import { message } from '../../core/message.ts'

const SHORTEST_PASSWORD = 8
export const LONGEST_PASSWORD = 1000

/** The same password must match whichever way a keyboard composes its accents. */
function plain(password: string): string {
  return password.normalize('NFKC')
}

/** Argon2id with the library's costs: 19 MiB and two passes. */
async function argon2id(password: string): Promise<string> {
  return (await import('@node-rs/argon2')).hash(plain(password))
}

export function hashPassword(password: string): Promise<string> {
  if (password.length >= SHORTEST_PASSWORD && password.length <= LONGEST_PASSWORD) return argon2id(password)
  const limits = { min: SHORTEST_PASSWORD, max: LONGEST_PASSWORD }
  throw new Invalid([{ field: 'password', message: message('Use {min} to {max} characters.', limits) }], 'The password')
}

/** Takes as long without a hash as with one, so that its speed does not tell whether an account exists. */
export async function verifyPassword(password: string, hash: string | null | undefined): Promise<boolean> {
  if (hash?.startsWith('$argon2')) return (await import('@node-rs/argon2')).verify(hash, plain(password))
  await argon2id(password)
  return false
}
