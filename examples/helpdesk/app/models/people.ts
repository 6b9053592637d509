import { type Actor, allowed, field, type HasDb, model, policy } from 'purlin'
import { User } from 'purlin/auth'
import { ADMINISTER, isStaff } from '../roles.ts'

const thumbnails = { square: { width: 192, height: 192, crop: true } }

export const Profile = model(
  'profile',
  {
    user: field.ref(User, { onDelete: 'cascade' }),
    photo: field.file({ max: 5_000_000, types: ['image/*'], thumbnails }).optional(),
    job: field.text({ max: 80 }).optional().label('Job title'),
    presence: field.choice(['available', 'busy', 'away']).default('available'),
    status: field.text({ max: 120 }).optional().help('What you are up to, in a few words.'),
    phoneGateway: field
      .email()
      .optional()
      .restricted({ read: ADMINISTER, write: ADMINISTER })
      .label('Mail address of your phone')
      .help('A gateway that turns mail into text messages. Alerts go there, and your colleagues cannot see it.'),
    feedKey: field.text({ max: 40 }).optional().unique().secret().restricted({ write: ADMINISTER }),
  },
  { key: ['user'] },
)

export const Message = model(
  'message',
  {
    sender: field.ref(User, { onDelete: 'cascade' }),
    recipient: field.ref(User, { onDelete: 'cascade' }),
    body: field.longText({ max: 5000 }).label('Message'),
    unread: field.boolean().default(true).restricted({ write: ADMINISTER }),
  },
  { stamps: true },
)

const own = (user: Actor) => ({ userId: user.id })
const ownOrAny = (user: Actor) => user.can('user.manage') || own(user)
const STAFF_ROLE = { assignments: { some: { kind: 'role', name: { in: ['agent', 'lead'] } } } } as const
const STAFF = { OR: [{ admin: true }, STAFF_ROLE, { groups: { some: STAFF_ROLE } }] }

/** Who is staff is no secret, but the roles that say so are. */
export function staffOf({ db }: HasDb) {
  return db
    .sudo()(User)
    .where({ ...STAFF, disabled: false })
}

export const peoplePolicies = [
  // Customers see the staff, but not each other.
  policy(User, {
    read: (user) => isStaff(user) || user.can('user.manage') || { OR: [{ id: user.id }, STAFF] },
  }),
  policy(Profile, {
    read: () => ({ user: allowed('read') }),
    create: ownOrAny,
    update: ownOrAny,
    fields: { phoneGateway: { read: own, write: own } },
  }),
  policy(Message, {
    read: (user) => ({ OR: [{ senderId: user.id }, { recipientId: user.id }] }),
    create: (user) => ({ senderId: user.id }),
    update: () => false,
    delete: () => false,
  }),
]
