import { readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { widening } from '../../i18n/tags.ts'
import { escapeHtml } from '../../view/escape.ts'
import type { Context } from '../context.ts'
import { HTML_TYPE, Reply } from '../replies/reply.ts'
import type { ErrorPageProps } from './describe.ts'

const FILE = /^[45]\d\d(?:\.[a-z][a-z\d-]+)?\.html$/i
const GAP = /\{\{(status|title|detail|requestId)\}\}/g

/** Files such as `404.html` and `500.de.html`. They are read at the start, so that showing one cannot fail. */
export class StaticErrorPages {
  readonly #byName: ReadonlyMap<string, string>

  constructor(folder: string) {
    const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : []
    this.#byName = new Map(
      names.filter((name) => FILE.test(name)).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
    )
  }

  replyFor(ctx: Context, description: ErrorPageProps): Reply | undefined {
    if (this.#byName.size === 0) return undefined
    const { status, code } = description
    const statuses = status > 500 && code !== 'maintenance' ? [status, 500] : [status]
    const names = statuses.flatMap((one) => [...widening(ctx.locale).map((tag) => `${one}.${tag}.html`), `${one}.html`])
    const [page] = names.flatMap((name) => this.#byName.get(name) ?? [])
    const html = page
      ?.replace(/<(?:style|script)(?=[\s>])/gi, (tag) => `${tag} nonce="${ctx.nonce}"`)
      .replace(GAP, (_, name: keyof ErrorPageProps) => escapeHtml(String(description[name] ?? '')))
    return html === undefined ? undefined : new Reply(html, HTML_TYPE, { status })
  }
}
