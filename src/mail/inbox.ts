import { existsSync } from 'node:fs'
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { randomToken } from '../core/random.ts'
import type { AppServices } from '../work/app-services.ts'
import { type MailMessage, type MailTransport, packMail, unpackMail } from './message.ts'

export const INBOX_PATH = '/_purlin/mail'
const MOST_KEPT = 100

/** Where development keeps mail. In files, so that it outlasts a restart and a separate worker can add to it. */
export class Inbox implements MailTransport {
  readonly #app: AppServices
  readonly #folder: string

  constructor(app: AppServices) {
    this.#app = app
    this.#folder = join(app.root, 'data', 'mail')
  }

  async send(message: MailMessage, to: readonly string[]): Promise<undefined> {
    const name = `${Date.now()}-${randomToken(6)}`
    await mkdir(this.#folder, { recursive: true })
    await writeFile(`${this.#file(name)}.part`, JSON.stringify(packMail(message)))
    await rename(`${this.#file(name)}.part`, this.#file(name))
    await this.#remove((await this.names()).slice(MOST_KEPT))
    this.#app.logger.info({ category: 'mail', to, subject: message.subject }, `Mail was kept at ${INBOX_PATH}/${name}`)
  }

  /** The latest first. */
  async names(): Promise<string[]> {
    const files = existsSync(this.#folder) ? await readdir(this.#folder) : []
    return files
      .flatMap((file) => /^(\d+-[\w-]+)\.json$/.exec(file)?.[1] ?? [])
      .sort()
      .reverse()
  }

  async read(name: string): Promise<MailMessage | undefined> {
    if (!(await this.names()).includes(name)) return undefined
    return unpackMail(JSON.parse(await readFile(this.#file(name), 'utf8')))
  }

  async clear(): Promise<void> {
    await this.#remove(await this.names())
  }

  async #remove(names: readonly string[]): Promise<void> {
    for (const name of names) await rm(this.#file(name), { force: true })
  }

  #file(name: string): string {
    return join(this.#folder, `${name}.json`)
  }
}
