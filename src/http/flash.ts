import type { RequestCookies } from './cookies.ts'

const COOKIE = 'purlin_flash'
const LIFETIME_SECONDS = 300
const LONGEST_TEXT = 400
/** Leaves room in a cookie for the encoding and the signature. */
const MOST_BYTES = 2800

export type FlashKind = 'success' | 'info' | 'warning' | 'error'

/** A message that is shown once, usually after a redirect. */
export interface Flash {
  readonly kind: FlashKind
  readonly text: string
}

/** Flashes travel in a cookie of their own, so they need no session and cannot bring an ended one back. */
export class FlashMessages {
  readonly #cookies: RequestCookies
  readonly #shown: Flash[] = []

  constructor(cookies: RequestCookies) {
    this.#cookies = cookies
  }

  add(text: string, kind: FlashKind): void {
    const waiting = [...this.#waiting(), { kind, text: shortened(text) }]
    while (Buffer.byteLength(JSON.stringify(waiting)) > MOST_BYTES) waiting.shift()
    this.#cookies.signed.set(COOKIE, JSON.stringify(waiting), { maxAge: LIFETIME_SECONDS })
  }

  take(): readonly Flash[] {
    if (this.#cookies.get(COOKIE) !== undefined) {
      this.#shown.push(...this.#waiting())
      this.#cookies.delete(COOKIE)
    }
    return this.#shown
  }

  /** Leaves the browser's messages as they were before this request. */
  undo(): void {
    this.#cookies.withdraw(COOKIE)
  }

  #waiting(): Flash[] {
    return JSON.parse(this.#cookies.signed.get(COOKIE) ?? '[]')
  }
}

function shortened(text: string): string {
  const characters = [...text.slice(0, 2 * LONGEST_TEXT + 1)]
  return characters.length > LONGEST_TEXT ? `${characters.slice(0, LONGEST_TEXT - 1).join('')}…` : text
}
