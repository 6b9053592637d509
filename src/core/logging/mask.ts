import type { Environment } from '../environment.ts'

export const MASK = '[secret]'

const SECRET_NAME =
  /passw(?:or)?d|passphrase|^pass$|secret|token|authorization|cookie|credential|signature|csrf|sessionid|(?:api|private|access|signing)key|cardnumber|^(?:cvv|cvc|otp|pin)$/
/** Harmless as names of details, but in an address they are what OAuth and signed links send. */
const SECRET_IN_QUERY = /^(?:code|state|key|sig)$/i
const URL_PASSWORD = /(:\/\/[^\s/:@]{0,200}:)[^\s/]{1,500}@/g
const BEARER = /\b(Bearer )[\w.~+/=-]{8,}/g
const QUERY_NAME = /(?:[?&]|%3F|%26)([\w.[\]-]{1,60})(?:=|%3D)/gi
const QUERY_VALUE = /[^\s&#"']*/y
const SHORTEST_SECRET = 8
const DEEPEST = 8

const squeezed = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '')

/** Takes secrets out of what is about to be logged, mailed or shown. What it is given is never changed. */
export class Masker {
  readonly #names: ReadonlySet<string>
  readonly #values: readonly string[]

  /** The values of variables with telling names are masked wherever they turn up. */
  constructor(env: Environment, names: readonly string[] = [], secret?: string) {
    this.#names = new Set(names.map(squeezed))
    const known = Object.entries(env).flatMap(([name, value]) => (this.isSecret(name) ? (value ?? []) : []))
    this.#values = [...known, secret ?? ''].filter((value) => value.length >= SHORTEST_SECRET)
  }

  isSecret(name: string): boolean {
    const plain = squeezed(name)
    return SECRET_NAME.test(plain) || this.#names.has(plain)
  }

  text(given: string): string {
    let text = given
    for (const value of this.#values) text = text.replaceAll(value, MASK)
    if (text.includes('://')) text = text.replace(URL_PASSWORD, `$1${MASK}@`)
    if (text.includes('Bearer ')) text = text.replace(BEARER, `$1${MASK}`)
    return /=|%3D/i.test(text) ? this.#queries(text) : text
  }

  /** A copy without secrets, or the value itself if it has none. */
  value<T>(value: T): T {
    return this.#walk(value, []) as T
  }

  #queries(text: string): string {
    let masked = ''
    let from = 0
    for (const { 0: found, 1: name = '', index } of text.matchAll(QUERY_NAME)) {
      if (index < from || !(this.isSecret(name) || SECRET_IN_QUERY.test(name))) continue
      QUERY_VALUE.lastIndex = index + found.length
      masked += text.slice(from, QUERY_VALUE.lastIndex) + MASK
      QUERY_VALUE.test(text)
      from = QUERY_VALUE.lastIndex
    }
    return masked + text.slice(from)
  }

  #walk(value: unknown, around: readonly object[]): unknown {
    if (typeof value === 'string') return this.text(value)
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value
    if (around.includes(value)) return '[circular]'
    if (around.length > DEEPEST) return '[too deep]'
    const inside = [...around, value]
    if (value instanceof URL) return this.text(value.href)
    if (value instanceof Set) return this.#walk([...value], inside)
    if (value instanceof Map || value instanceof Headers || value instanceof URLSearchParams)
      return this.#walk(Object.fromEntries(value), inside)

    const entries = Object.entries(value instanceof Error ? partsOf(value) : value)
    const masked = entries.map(([name, part]) => {
      const isTelling = part !== undefined && part !== null && typeof part !== 'boolean'
      return [name, isTelling && this.isSecret(name) ? MASK : this.#walk(part, inside)] as const
    })
    if (masked.every(([, part], at) => Object.is(part, entries[at]?.[1]))) return value
    if (Array.isArray(value)) return masked.map(([, part]) => part)
    return value instanceof Error ? errorFrom(value, masked) : Object.fromEntries(masked)
  }
}

function partsOf(error: Error): object {
  const names = [...new Set(['name', 'message', ...Object.getOwnPropertyNames(error)])]
  return Object.fromEntries(names.map((name) => [name, Reflect.get(error, name)]))
}

function errorFrom(original: Error, parts: readonly (readonly [string, unknown])[]): Error {
  // Loggers go by the name of the class. The class itself may have private fields, which a copy would lack.
  const Namesake = Object.defineProperty(class extends Error {}, 'name', { value: original.constructor.name })
  const copy = new Namesake()
  for (const [name, value] of parts) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(original, name)
    Object.defineProperty(copy, name, { value, enumerable, writable: true, configurable: true })
  }
  return copy
}
