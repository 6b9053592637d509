import { Invalid } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { checkValue } from '../../../fields/check.ts'
import { field } from '../../../fields/field.ts'
import { Refusal } from '../../../fields/kind.ts'
import { hasCode } from '../../../sql/database-error.ts'
import type { AppServices } from '../../../work/app-services.ts'
import { configOf } from '../config.ts'
import { Identity } from '../models/credentials.ts'
import { plainEmail, User } from '../models/people.ts'
import { createUser } from '../users.ts'
import type { CredentialSource, ExternalUser } from './source.ts'

const NO_ACCOUNT = message('You have no account on this site. Ask whoever runs it for one.')
const OTHER_WAY = message('An account with your email address exists, but it signs in another way.')
const NO_ADDRESS = message('Your sign-in did not come with a verified email address, which this site needs.')

/** Whether a user signs in elsewhere, and has no password here. */
export async function isExternal({ db }: AppServices, userId: number): Promise<boolean> {
  return (await db(User).where({ id: userId, passwordHash: null }).exists()) && db(Identity).where({ userId }).exists()
}

async function link(
  app: AppServices,
  source: CredentialSource,
  { subject, email, name }: ExternalUser,
): Promise<number> {
  const refuse = (reason: typeof NO_ACCOUNT) => new Invalid([{ message: reason }], 'The sign-in')
  if (!email || checkValue(field.email(), email) instanceof Refusal) throw refuse(NO_ADDRESS)
  const present = await app
    .db(User)
    .select('id', 'passwordHash')
    .find({ email: plainEmail(email) })
  const hasOtherWay =
    present && (present.passwordHash !== null || (await app.db(Identity).where({ userId: present.id }).exists()))
  if (hasOtherWay && !source.linkByEmail) throw refuse(OTHER_WAY)
  // Anyone in the world may have an account with a provider.
  const creates = source.createUsers ?? ('verify' in source || configOf(app).registration === 'open')
  if (!present && !creates) throw refuse(NO_ACCOUNT)
  const { id } = present ?? (await createUser({ email, name: name && [...name].slice(0, 100).join('') }, app))
  await app.db(Identity).create({ source: source.name, subject, userId: id })
  return id
}

/** The id of the user whom a source has vouched for. At their first sign-in, one is linked or made. */
export async function userIdFor(app: AppServices, source: CredentialSource, external: ExternalUser): Promise<number> {
  const find = () => app.db(Identity).find({ source: source.name, subject: external.subject })
  try {
    return (await find())?.userId ?? (await app.db.transaction(() => link(app, source, external)))
  } catch (error) {
    // Two first sign-ins at once.
    const known = (error instanceof Invalid || hasCode(error, 'unique_violation')) && (await find())
    if (known) return known.userId
    throw error
  }
}
