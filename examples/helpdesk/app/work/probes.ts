import { once } from 'node:events'
import { connect } from 'node:net'
import { hooks, message, type Row, sql, type WorkContext } from 'purlin'
import { Check } from '../models/monitor.ts'

type Probe = (check: Row<typeof Check, 'sudo'>, signal: AbortSignal, ctx: WorkContext) => Promise<string>

const TIMEOUT = 10_000
const MOST_READ = 1_000_000

/** A slip of the pen is refused here, before it can wake anyone. */
export const checkHooks = hooks(Check, {
  validate({ kind, target = '' }) {
    if (kind === 'http' && !(/^https?:\/\//i.test(target) && URL.canParse(target)))
      return { target: message('Enter an address that begins with http:// or https://.') }
    if (kind === 'tcp' && !(/^[^\s/]+:\d+$/.test(target) && URL.canParse(`tcp://${target}`)))
      return { target: message('Enter a host and a port, like db.example.com:5432.') }
    return undefined
  },
})

/** Each gives the text that the target answered with, or throws. */
const PROBES: Record<Row<typeof Check>['kind'], Probe> = {
  async http({ target }, signal) {
    const url = new URL(target)
    const login = decodeURIComponent(`${url.username}:${url.password}`)
    const headers: Record<string, string> = url.username
      ? { authorization: `Basic ${Buffer.from(login).toString('base64')}` }
      : {}
    const response = await fetch(url.origin + url.pathname + url.search, { signal, headers, redirect: 'manual' })
    if (response.status >= 400) throw new Error(`HTTP ${response.status}`)
    let text = ''
    for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
      text += chunk
      if (text.length > MOST_READ) break
    }
    return text
  },

  async tcp({ target, expected }, signal) {
    const { hostname, port } = new URL(`tcp://${target}`)
    const socket = connect({ host: hostname.replace(/^\[|\]$/g, ''), port: Number(port), signal }).on('error', () => {})
    await once(socket, 'connect')
    return expected ? String((await once(socket, 'data'))[0]) : ''
  },

  async sql({ target, connection }, signal, { db }) {
    // Only a statement that reads can be paged.
    const reading = db.sudo().sql`${sql.raw(target)}`.on(connection).page({ size: 1 })
    const [row] = (await Promise.race([reading, once(signal, 'abort').then(() => Promise.reject(signal.reason))])).items
    if (!row) throw new Error(message('No row').text)
    return String(Object.values(row)[0])
  },
}

/** Says what is wrong, if anything. Agents read it, so it never repeats the target, and is translated when shown. */
export async function probe(check: Row<typeof Check, 'sudo'>, ctx: WorkContext): Promise<string | undefined> {
  const done = new AbortController()
  const timer = setTimeout(() => done.abort(), TIMEOUT)
  try {
    const answer = await PROBES[check.kind](check, done.signal, ctx)
    return answer.includes(check.expected ?? '') ? undefined : message('The expected text is missing').text
  } catch (error) {
    const { code, cause, message: text } = error as NodeJS.ErrnoException & { cause?: { code?: string } }
    ctx.log.debug({ err: error, check: check.name }, 'A check failed.')
    return done.signal.aborted ? message('No answer in time').text : String(code ?? cause?.code ?? text).slice(0, 200)
  } finally {
    clearTimeout(timer)
    done.abort()
  }
}
