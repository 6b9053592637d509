import { Form, field, form, model, policy, route, Title } from 'purlin'
import { Shell } from 'purlin/ui'

export const City = model('city', { name: field.text() })
export const Topic = model('topic', { name: field.text() })
export const Event = model('event', {
  name: field.text({ max: 12 }),
  slogan: field.translated({ max: 60 }),
  about: field.longText().optional().help('A few lines for the programme.'),
  source: field.text().default('web'),
  contact: field.email(),
  site: field.url().optional(),
  doorCode: field.text().secret(),
  seats: field.integer({ min: 1, max: 500 }),
  loudness: field.integer({ min: 0, max: 11 }).default(3).control('range'),
  price: field.money({ currency: 'EUR', min: '0' }),
  color: field.color().optional(),
  listed: field.boolean(),
  meals: field.choices(['breakfast', 'lunch', 'dinner']),
  size: field.choice(['small', 'large']).control('radios'),
  stage: field.choice(['draft', 'live']),
  topics: field.manyToMany(Topic),
  city: field.ref(City),
  deadline: field.date(),
  doors: field.time(),
  start: field.instant(),
  season: field.dateRange(),
  restDay: field.weekday(),
  openDays: field.weekdays(),
  zone: field.timeZone(),
  poster: field.file({ max: 1000, types: ['image/*'], thumbnails: { small: { width: 80, height: 80 } } }),
  get talks() {
    return field.many(Talk)
  },
})
export const Talk = model('talk', {
  event: field.ref(Event),
  title: field.text(),
  minutes: field.integer().default(30),
  slides: field.file().optional(),
})

const names = Object.keys(Event.fields).flatMap((name) => ({ city: 'cityId', talks: [] })[name] ?? name)
const EventForm = form(Event, [...names, { talks: ['title', 'minutes', 'slides'] }], {
  controls: { source: { control: 'hidden' }, topics: { control: 'select' }, talks: { add: 'Add a talk' } },
  sections: [
    {
      title: 'When',
      help: 'All of this can change later.',
      fields: ['deadline', 'doors', 'start', 'season', 'restDay', 'openDays', 'zone'],
    },
  ],
  buttons: { save: 'Save', cancel: { label: 'Cancel', checks: false } },
  validate: ({ name }) => ({ name: name === 'Taken' && 'Choose another name.' }),
})
const Guarded = form({ text: field.longText() }, { bots: { captcha: true } })
const done = (ctx, { id }) => ctx.redirect(`/events/${id}`, { flash: 'Saved' })
const open = { read: true, create: true, update: true, delete: true }

export const events = {
  models: [City, Topic, Event, Talk],
  policies: [City, Topic, Event, Talk].map((one) => policy(one, { public: open })),
  translations: { de: {}, ar: {} },
  layout: ({ children }) => (
    <Shell title="Events">
      <Title>Event</Title>
      <h1>Event</h1>
      <div class="card">{children}</div>
    </Shell>
  ),
  routes: [
    route('/guarded', () => <Form of={Guarded.blank()} />),
    route('/events', {
      get: () => <Form of={EventForm.blank()} />,
      post: (ctx) =>
        EventForm.submit(ctx, {
          valid: async (values) => done(ctx, await ctx.db(Event).create(values)),
          unchecked: () => 'Cancelled',
        }),
    }),
    route('/events/:id', {
      get: async (ctx) => <Form of={EventForm.edit(await ctx.db(Event).get(ctx.params.id))} />,
      post: (ctx) =>
        EventForm.submit(ctx, {
          valid: async (values) => done(ctx, await ctx.db(Event).update(ctx.params.id, values)),
        }),
    }),
  ],
}

export async function seed(app) {
  await app
    .db(City)
    .createMany(Array.from({ length: 200 }, (_, at) => ({ name: at === 150 ? 'Zürich' : `Town ${at}` })))
  await app.db(Topic).createMany(['Art', 'Code', 'Music'].map((name) => ({ name })))
}
