import { event } from '../../app/events.ts'
import type { Actor } from '../../model/actor.ts'

/** Someone has passed every check and is being signed in. `details` is what the source said about them. */
export const UserSignedIn = event<{
  readonly user: Actor
  readonly source: string
  readonly details: Readonly<Record<string, unknown>>
}>('auth.signedIn')

/** Someone has made an account for themselves. It is emitted in the transaction that stores it. */
export const UserRegistered = event<{ readonly user: Actor; readonly invitationId: number | null }>('auth.registered')
