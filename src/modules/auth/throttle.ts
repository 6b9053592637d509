import { TooManyRequests } from '../../core/errors.ts'
import type { Context } from '../../http/context.ts'
import { networkOf } from '../../http/rate-limit.ts'
import { configOf } from './config.ts'
import { plainUsername } from './models/people.ts'

const MAILS_PER_HOUR = 3

type Purpose = 'password' | 'code'

/** Coarser than any source's own comparison, so that no other spelling of a login has an allowance of its own. */
function accountKey(purpose: Purpose | 'mail', account: string | number): string[] {
  return [
    'auth',
    purpose,
    typeof account,
    plainUsername(String(account))
      .normalize('NFD')
      .replace(/[\s\p{C}\p{M}]/gu, ''),
  ]
}

/** Counts one attempt of the visitor's IP address, and gives a function that takes it back. */
export async function countAddress(ctx: Context, purpose: string): Promise<() => Promise<unknown>> {
  const { perIp, per } = configOf(ctx).throttle
  const key = ['auth', 'address', purpose, networkOf(ctx.ip)]
  const { count, resetsIn } = await ctx.app.cache.count(key, { per })
  if (count > perIp) throw new TooManyRequests(resetsIn)
  return () => ctx.app.cache.count(key, { per, by: -1 })
}

/**
 * Makes one guess at a secret, which is right if `guess` gives anything. It is counted first, so that guesses sent
 * together cannot pass the limit, and whether or not the account exists.
 */
export async function throttled<T>(
  ctx: Context,
  purpose: Purpose,
  account: string | number,
  guess: () => Promise<T>,
): Promise<T> {
  const { perAccount, per } = configOf(ctx).throttle
  const takeBack = await countAddress(ctx, 'guess')
  const { count, resetsIn } = await ctx.app.cache.count(accountKey(purpose, account), { per })
  if (count > perAccount) throw new TooManyRequests(resetsIn)
  const result = await guess()
  // Only this attempt is taken back: another account can have the same key, and its owner must not clear the count.
  if (result) await Promise.all([takeBack(), ctx.app.cache.count(accountKey(purpose, account), { per, by: -1 })])
  return result
}

/** Whoever has proved that they own an account is not kept out by a stranger's guesses. */
export async function forgiveGuesses(ctx: Context, logins: readonly (string | null)[]): Promise<void> {
  for (const login of logins) if (login) await ctx.app.cache.delete(accountKey('password', login))
}

/** Whether one more mail that a stranger asked for may go to this address. */
export async function mayMail(ctx: Context, email: string): Promise<boolean> {
  return (await ctx.app.cache.count(accountKey('mail', email), { per: 3600 })).count <= MAILS_PER_HOUR
}
