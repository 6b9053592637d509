import { type Actor, Forbidden, filter, type HasDb, message } from 'purlin'
import { inAnyScope, rights, role } from 'purlin/auth'

// Each is held within one desk, whose id is the scope, or else in all of them.
export const Customer = role('customer', { rank: 10, permissions: ['desk.use'] })
export const Agent = role('agent', { rank: 20, inherits: [Customer], permissions: ['ticket.manage'] })
export const Lead = role('lead', { rank: 30, inherits: [Agent], permissions: ['desk.manage', 'user.assign'] })

export const ROLES = [Customer, Agent, Lead]
export const ROLE_NAMES = { lead: message('Lead'), agent: message('Agent'), customer: message('Customer') }

/** Only administrators hold it. */
export const ADMINISTER = 'user.administer'

export const permissions = {
  'desk.use': message('Open tickets'),
  'ticket.manage': message('Work on tickets'),
  'desk.manage': message('Set up a desk'),
  'usage.read': message('See which pages are used'),
}

/** A test of a desk's id: those in which the user holds a permission. */
export function deskIds(user: Actor, permission: string): { in: number[] } | { isNull: false } {
  return user.can(permission)
    ? { isNull: false }
    : { in: user.scopes(permission).map(Number).filter(Number.isSafeInteger) }
}

export function isStaff(user: Actor | null): boolean {
  return user?.can(inAnyScope('ticket.manage')) ?? false
}

/** The users who have at least a role in a desk. Only leads may list them, so this looks past the policy. */
export async function membersOf({ db }: HasDb, deskId: number, least = Agent) {
  const { users } = await rights({ db: db.sudo() }).holders({ role: least, scope: deskId }, { inherited: true })
  return users.where({ disabled: false })
}

export const staffOnly = filter({
  async before(ctx) {
    if (!isStaff(await ctx.visitor())) throw new Forbidden()
  },
})
