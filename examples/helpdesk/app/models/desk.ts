import { type Actor, allowed, field, model, policy } from 'purlin'
import { User } from 'purlin/auth'
import { deskIds } from '../roles.ts'

export const Desk = model(
  'desk',
  {
    name: field.text({ max: 60, order: 'caseless' }).unique(),
    enabled: field.boolean().default(true).label('Switched on').help('Only its leads can see a desk that is off.'),
    open: field.boolean().default(true).label('Open to everyone with an account'),
    accent: field.color().default('#1f5f5b').label('Colour of buttons'),
    banner: field.color().default('#7fd0c7').label('Colour of the banner'),
    startPage: field.choice(['welcome', 'table', 'stream', 'calendar']).default('welcome'),
    welcome: field.longText({ max: 5000 }).default('').label('Text of the welcome page'),
    patience: field.integer({ min: 1, max: 720 }).default(8).label('Hours before a waiting ticket is escalated'),
    firstOnCall: field.ref(User, { onDelete: 'setNull' }).optional(),
    secondOnCall: field.ref(User, { onDelete: 'setNull' }).optional(),
    get categories() {
      return field.many(Category)
    },
    get tags() {
      return field.many(Tag)
    },
    get templates() {
      return field.many(Template)
    },
    get links() {
      return field.many(Link)
    },
  },
  { history: true },
)

const desk = field.ref(Desk, { onDelete: 'cascade' })
const name = field.text({ max: 60, order: 'caseless' })

export const Category = model('category', { desk, name }, { unique: [['desk', 'name']] })
export const Tag = model('tag', { desk, name }, { unique: [['desk', 'name']] })
export const Link = model('link', { desk, name, url: field.url().label('Address') })
export const Template = model('template', {
  desk,
  name,
  title: field.text({ max: 200 }),
  body: field.longText({ max: 20_000 }).label('Description'),
})

const led = (user: Actor) => ({ id: deskIds(user, 'desk.manage') })
const ofLed = (user: Actor) => ({ deskId: deskIds(user, 'desk.manage') })
const belongsToDesk = { read: () => ({ desk: allowed('read') }), create: ofLed, update: ofLed, delete: ofLed }

export const deskPolicies = [
  policy(Desk, {
    read: (user) => ({ OR: [led(user), { enabled: true, OR: [{ open: true }, { id: deskIds(user, 'desk.use') }] }] }),
    update: led,
    history: led,
  }),
  policy(Category, belongsToDesk),
  policy(Tag, belongsToDesk),
  policy(Link, belongsToDesk),
  policy(Template, belongsToDesk),
]
