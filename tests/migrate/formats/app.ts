import { createApp, databaseStorage, field, job, mail, model, page, policy, route, settings } from 'purlin'
import { auth, User } from 'purlin/auth'
import { content } from 'purlin/content'

export const Label = model('label', { name: field.text().unique() }, { key: 'uuid' })

export const Sample = model('sample', {
  owner: field.ref(User),
  title: field.text({ max: 40 }),
  body: field.longText(),
  days: field.choices(['mon', 'fri']),
  count: field.integer(),
  big: field.bigint(),
  ratio: field.float(),
  price: field.decimal({ precision: 10, scale: 2 }),
  total: field.decimal({ precision: 19, scale: 2 }),
  paid: field.boolean(),
  day: field.date(),
  hour: field.time(),
  moment: field.instant(),
  extra: field.json(),
  blob: field.bytes(),
  labels: field.manyToMany(Label),
})

export const Memo = model(
  'memo',
  { title: field.translated(), cost: field.decimal({ precision: 10, scale: 2 }), scan: field.file().optional() },
  { history: true, stamps: true, softDelete: true, version: true },
)

export const Shop = settings('shop', { since: field.date().optional(), key: field.text().secret().optional() })

export const Letter = mail(() => ({ subject: 'Grüße', html: 'A < B' }))

/** Sends what it was given by mail, which is where a test can see it. */
export const Remind = job('remind', {
  payload: { at: field.instant(), pin: field.text().secret() },
  run: ({ at, pin }, ctx) =>
    mail(async () => ({
      subject: 'Reminder',
      text: `${at.toISOString()} ${pin} ${await ctx.db(Sample).count()}`,
    })).send(ctx, { to: 'desk@example.com' }, {}),
})

const me = page({
  require: 'user',
  async get(ctx) {
    const { signed, encrypted } = ctx.cookies
    const kept = [(await ctx.session()).get('kept'), signed.get('signed'), encrypted.get('encrypted')]
    return ctx.json({ id: ctx.user.id, kept, edits: ctx.user.can('memo.update') })
  },
  async post(ctx) {
    ;(await ctx.session()).set('kept', { é: 1 })
    ctx.cookies.signed.set('signed', 'ß', { maxAge: 86_400 })
    ctx.cookies.encrypted.set('encrypted', '🚢', { maxAge: 86_400 })
    return ctx.redirect('/me')
  },
})

export const pages = content()

export const PAGE = { title: 'Über uns', path: 'über-uns', language: 'en', body: '*Since* 1902', status: 'published' }

export const ANN = { email: 'ann@example.com', password: 'correct horse battery', permissions: ['sample.read'] }

export const BOB = { email: 'bob@example.com', password: 'staple battery horse' }

export const RECORDED_AT = new Date('2027-01-31T12:00:00Z')

export const VALUES = {
  title: 'ship it 🚢',
  body: '007',
  days: ['mon', 'fri'],
  count: -3,
  big: 2n ** 62n + 1n,
  ratio: 0.1,
  price: '71.43',
  total: '12345678901234567.89',
  paid: false,
  day: '2025-03-01',
  hour: '09:30:00',
  moment: new Date('2025-03-01T09:30:00.005Z'),
  extra: { list: [1, 'é'] },
  blob: new Uint8Array([0, 255]),
}

/** The app whose databases are kept here, one folder for each format. Its migrations must never be edited. */
export function storedApp(database, now = RECORDED_AT) {
  const sent = []
  const app = createApp({
    root: new URL('.', import.meta.url),
    database,
    mode: 'test',
    env: { MAIL_FROM: 'app@example.com' },
    secret: 'the secret that every stored format was written with',
    clock: { now: () => now },
    languages: ['en', 'de'],
    editTranslations: true,
    storage: databaseStorage(),
    mail: { transport: { send: async (message) => void sent.push(message) } },
    models: [Sample, Label, Memo],
    policies: [policy(Memo, { grants: true })],
    settings: [Shop],
    jobs: [Remind],
    routes: [route('/me', me)],
    modules: [auth(), pages],
  })
  return Object.assign(app, { sent })
}
