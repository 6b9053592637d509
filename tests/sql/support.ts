import { createApp, field, model } from 'purlin'
import { testApp } from 'purlin/testing'
import { onTestFinished } from 'vitest'

export { collect, each, failure, inTimeZone } from '../data/support.ts'

export const Shelf = model('shelf', { name: field.text({ max: 40 }).unique() })

export const Book = model(
  'book',
  {
    title: field.text({ max: 100 }),
    pageCount: field.integer().default(100),
    price: field.decimal({ precision: 19, scale: 2 }).optional(),
    lent: field.boolean().default(false),
    dueOn: field.date().optional(),
    boughtAt: field.instant().optional(),
    notes: field.json().optional(),
    cover: field.bytes().optional(),
    lockCode: field.text().optional().secret(),
    shelf: field.ref(Shelf).optional(),
  },
  { unique: [['title', 'pageCount']] },
)

export const models = [Shelf, Book]

export async function empty({ db }) {
  await db.sql`delete from book`.run()
  await db.sql`delete from shelf`.run()
}

/** A test app that is closed with the test. */
export async function ownApp(options) {
  const app = await testApp({ pages: false, models, ...options })
  onTestFinished(() => app.close())
  return app
}

/** An app on exactly the database that is named, closed with the test. */
export function plainApp(database, options) {
  const app = createApp({ pages: false, env: {}, models, database, ...options })
  onTestFinished(() => app.close())
  return app
}

/** A second app on a test app's database, as another process would be. */
export function neighbour(app, options) {
  return plainApp({ url: app.database.connections.get().settings.url, ...options })
}

/** A promise that the test resolves with `open()`, to put concurrent work in a known order. */
export function gate() {
  let open
  const opened = new Promise((resolve) => {
    open = resolve
  })
  return Object.assign(opened, { open })
}

/** Starts a transaction, runs `work` in it, and keeps it open until `commit()` or the end of the test. */
export async function holding(db, work = () => {}) {
  const [ready, finish] = [gate(), gate()]
  const ended = db.transaction(async () => {
    await work()
    ready.open()
    await finish
  })
  const commit = () => {
    finish.open()
    return ended
  }
  onTestFinished(commit)
  await Promise.race([ready, ended])
  return { commit }
}

/** A logger that keeps its entries. */
export function keptLog() {
  const entries = []
  const write = (level) => (details, text) => entries.push({ level, text, ...details })
  return { entries, debug: write('debug'), info: write('info'), warn: write('warn'), error: write('error') }
}
