import { mail, type WorkContext } from 'purlin'
import { User } from 'purlin/auth'
import { Profile } from '../models/people.ts'

/** What fits one text message. */
export const LONGEST_ALERT = 160

const Alert = mail(({ text }: { text: string }, ctx) => ({
  subject: ctx.t('Alert'),
  text: [...text].slice(0, LONGEST_ALERT).join(''),
}))

/** Sends a short text to a user's phone, or else to their mail address. Says which, if they can be reached at all. */
export async function sendAlert(ctx: WorkContext, userId: number, text: string): Promise<'phone' | 'mail' | undefined> {
  const db = ctx.db.sudo()
  const user = await db(User).where({ disabled: false }).find(userId)
  if (!user) return undefined
  const gateway = (await db(Profile).find(userId))?.phoneGateway
  await Alert.send(ctx, { to: { ...user, email: gateway ?? user.email } }, { text })
  return gateway ? 'phone' : 'mail'
}
