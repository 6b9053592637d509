import { parseSetCookie } from 'cookie'
import type { Clock } from '../core/clock.ts'

interface KeptCookie {
  readonly name: string
  readonly value: string
  readonly path: string
  readonly expires: number
}

/** A browser's cookies, with their values as they travel. They expire by the app's clock. */
export class BrowserCookies {
  readonly #clock: Clock
  #kept: KeptCookie[] = []

  /** @internal */
  constructor(clock: Clock) {
    this.#clock = clock
  }

  get(name: string): string | undefined {
    return this.#live().find((cookie) => cookie.name === name)?.value
  }

  /** Plants a cookie that never expires, as someone who had copied it could. */
  set(name: string, value: string): void {
    this.#keep({ name, value, path: '/', expires: Infinity })
  }

  delete(name: string): void {
    this.#kept = this.#kept.filter((cookie) => cookie.name !== name)
  }

  /** @internal Takes in what a response sets. */
  receive(response: Response): void {
    for (const header of response.headers.getSetCookie()) {
      const { name, value = '', path = '/', maxAge, expires } = parseSetCookie(header, { decode: (text) => text })
      const end = maxAge === undefined ? (expires?.getTime() ?? Infinity) : this.#clock.now().getTime() + maxAge * 1000
      this.#keep({ name, value, path, expires: maxAge === 0 ? -Infinity : end })
    }
  }

  /** @internal The Cookie header for a request to `path`. */
  headerFor(path: string): string {
    return this.#live()
      .filter((cookie) => `${path}/`.startsWith(cookie.path.replace(/\/?$/, '/')))
      .map(({ name, value }) => `${name}=${value}`)
      .join('; ')
  }

  #keep(cookie: KeptCookie): void {
    this.#kept = [...this.#kept.filter(({ name, path }) => name !== cookie.name || path !== cookie.path), cookie]
  }

  #live(): KeptCookie[] {
    return this.#kept.filter(({ expires }) => expires > this.#clock.now().getTime())
  }
}
