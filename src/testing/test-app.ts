import { App, runtimeOf } from '../app/app.ts'
import type { AppOptions } from '../app/options.ts'
import { systemClock } from '../core/clock.ts'
import { randomToken } from '../core/random.ts'
import { deliverMail } from '../mail/delivery.ts'
import type { MailMessage } from '../mail/message.ts'
import { createTables } from '../migrate/create-tables.ts'
import { databaseStorage } from '../storage/database.ts'
import { TestClient } from './client.ts'
import { Scratch } from './scratch.ts'
import { TestSignIn } from './sign-in.ts'
import { TestClock } from './test-clock.ts'

/** An app with tables of its own, a clock that can be moved, and browsers to visit it. Made by `testApp()`. */
export class TestApp extends App {
  declare readonly clock: TestClock
  readonly #signIn: TestSignIn
  readonly #scratch: Scratch
  readonly #sent: MailMessage[]

  /** @internal */
  constructor(options: AppOptions, scratch: Scratch) {
    const signIn = new TestSignIn()
    const sent: MailMessage[] = []
    const transport = { send: async (message: MailMessage) => void sent.push(message) }
    super({
      ...options,
      mail: options.env?.SMTP_URL ? options.mail : { ...options.mail, transport },
      modules: [signIn.module, ...(options.modules ?? [])],
      clock: new TestClock(options.clock ?? systemClock),
      mode: options.mode ?? 'test',
      storage: options.storage ?? databaseStorage(),
      // The developer's own variables could name a real mail server or payment account.
      env: options.env ?? {},
      secret: options.secret ?? randomToken(),
    })
    this.#signIn = signIn
    this.#scratch = scratch
    this.#sent = sent
  }

  /** A new browser, signed in as `user` or else a guest's. */
  client(user?: { readonly id: number } | null): TestClient {
    return new TestClient(this, user ? () => this.#signIn.request(this, user.id) : undefined)
  }

  /** Sends the mail that is due, and gives all that has been sent since the last call, the earliest first. */
  async sentMail(): Promise<MailMessage[]> {
    await runtimeOf(this).settle()
    await runtimeOf(this).jobs.runOnly([deliverMail])
    return this.#sent.splice(0)
  }

  /** Also removes the scratch databases. */
  override close(): Promise<void> {
    return super.close().finally(() => this.#scratch.drop())
  }

  /** Its tables come straight from the models. */
  protected override async checkMigrations(): Promise<void> {}

  /** A test says when, with `jobs.runDue()`. */
  protected override get worksJobs(): boolean {
    return false
  }

  /** So no query runs that the test did not cause. */
  protected override get sharesDatabase(): boolean {
    return false
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }
}

/**
 * Starts an app for a test. Its tables are built from the models in a scratch database: on the server that `database`
 * names, or else in SQLite. The database that is named is never touched.
 *
 * @example const app = await testApp(application.options)
 */
export async function testApp(options: AppOptions = {}): Promise<TestApp> {
  const scratch = new Scratch(options)
  let app: TestApp | undefined
  try {
    const { main: database, ...connections } = await scratch.connections()
    app = new TestApp({ ...options, database, connections }, scratch)
    await createTables(app.database)
    await app.ready()
    await runtimeOf(app).jobs.startSchedules()
    return app
  } catch (error) {
    await (app ? app.close() : scratch.drop())
    throw error
  }
}
