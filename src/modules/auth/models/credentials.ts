import { createHash } from 'node:crypto'
import { field } from '../../../fields/field.ts'
import { model } from '../../../model/model.ts'
import { User } from './people.ts'

const owner = field.ref(User, { onDelete: 'cascade' })
const hash = field.text({ max: 64 }).unique().secret()
/** Which of the apps that share the users made the row. */
const application = field.text({ min: 0, max: 60 }).default('')

/** Tables hold only this of a random token, so a leaked backup lets nobody in. */
export function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}

/** One browser that is signed in. Deleting the row signs it out. */
export const SignIn = model(
  'signIn',
  {
    user: owner,
    tokenHash: hash,
    startedAt: field.instant(),
    seenAt: field.instant().index(),
    remembered: field.boolean().default(true),
    ip: field.text({ max: 64 }).optional().label('IP address'),
    browser: field.text({ max: 100 }).optional(),
    application,
  },
  { table: 'purlin_sign_ins' },
)

/** Lets a program act as a user. Deleting the row revokes it. */
export const ApiToken = model(
  'apiToken',
  {
    user: owner,
    name: field.text({ max: 100 }),
    tokenHash: hash,
    scopes: field.json<string[]>(),
    /** Null for all that the user holds. */
    permissions: field.json<string[]>().optional(),
    createdAt: field.instant(),
    expiresAt: field.instant().optional(),
    usedAt: field.instant().optional(),
    application,
  },
  { table: 'purlin_api_tokens' },
)

/** Lets people register. Deleting the row withdraws it. */
export const Invitation = model(
  'userInvitation',
  {
    keyHash: hash,
    email: field.email().optional(),
    usesLeft: field.integer({ min: 0 }),
    expiresAt: field.instant(),
    application,
  },
  { table: 'purlin_invitations', stamps: true },
)

/** One time that somebody acted as another user. It has no foreign keys, so that it outlasts both. */
export const Impersonation = model(
  'impersonation',
  {
    impersonatorId: field.integer(),
    userId: field.integer().index(),
    signInId: field.integer().secret(),
    startedAt: field.instant(),
    /** While it lasts, the latest that it can end. */
    endedAt: field.instant(),
    ip: field.text({ max: 64 }).label('IP address'),
  },
  { table: 'purlin_impersonations' },
)

/** A link that was mailed, and works once. */
export const MailedLink = model(
  'purlinMailedLink',
  {
    tokenHash: hash,
    purpose: field.choice(['reset', 'register', 'email']),
    email: field.email(),
    user: owner.optional(),
    invitation: field.ref(Invitation, { onDelete: 'cascade' }).optional(),
    expiresAt: field.instant().index(),
  },
  { table: 'purlin_mailed_links' },
)

export const SecondFactor = model(
  'purlinSecondFactor',
  {
    user: owner,
    /** Encrypted. */
    secret: field.longText().secret(),
    /** The period of the last code that was accepted. No code works twice. */
    lastStep: field.integer(),
    recoveryHashes: field.json<string[]>().secret(),
  },
  { table: 'purlin_second_factors', key: ['user'] },
)

/** Who a user is to a file, a directory or an identity provider. */
export const Identity = model(
  'purlinIdentity',
  { source: field.text({ max: 60 }), subject: field.text({ max: 600 }), user: owner },
  { table: 'purlin_identities', key: ['source', 'subject'] },
)
