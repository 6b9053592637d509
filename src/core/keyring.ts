import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes, timingSafeEqual } from 'node:crypto'

const CIPHER = 'aes-256-gcm'
const IV_BYTES = 12
const TAG_BYTES = 16

type Use = 'sign' | 'encrypt'
type Keys = Readonly<Record<Use, Buffer>>

/**
 * Signs and encrypts text with keys derived from the app's secret. Results are safe in URLs and cookies.
 * What was made for one `purpose` is worthless for any other.
 */
export class Keyring {
  readonly #current: Keys
  readonly #all: readonly Keys[]

  /** `formerSecrets` still open what they once sealed, so a secret can be replaced without signing everyone out. */
  constructor(secret: string, formerSecrets: readonly string[] = []) {
    this.#current = deriveKeys(secret)
    this.#all = [this.#current, ...formerSecrets.map(deriveKeys)]
  }

  /** The text stays readable, but cannot be changed. */
  sign(purpose: string, text: string): string {
    const payload = Buffer.from(text).toString('base64url')
    return `${payload}.${signature(this.#current, purpose, payload)}`
  }

  /** The text that was signed, or undefined if the token is not genuine. */
  verify(purpose: string, token: string | null | undefined): string | undefined {
    if (typeof token !== 'string') return undefined
    const dot = token.indexOf('.')
    if (dot === -1) return undefined
    const payload = token.slice(0, dot)
    const given = Buffer.from(token.slice(dot + 1))
    const isGenuine = this.#all.some((keys) => {
      const expected = Buffer.from(signature(keys, purpose, payload))
      return given.length === expected.length && timingSafeEqual(given, expected)
    })
    return isGenuine ? Buffer.from(payload, 'base64url').toString() : undefined
  }

  /** The text can be neither read nor changed. */
  encrypt(purpose: string, text: string): string {
    const iv = randomBytes(IV_BYTES)
    const cipher = createCipheriv(CIPHER, this.#current.encrypt, iv).setAAD(Buffer.from(purpose))
    return Buffer.concat([iv, cipher.update(text, 'utf8'), cipher.final(), cipher.getAuthTag()]).toString('base64url')
  }

  /** The text that was encrypted, or undefined if the token is not genuine. */
  decrypt(purpose: string, token: string | null | undefined): string | undefined {
    if (typeof token !== 'string') return undefined
    const sealed = Buffer.from(token, 'base64url')
    if (sealed.length < IV_BYTES + TAG_BYTES) return undefined
    for (const keys of this.#all) {
      const decipher = createDecipheriv(CIPHER, keys.encrypt, sealed.subarray(0, IV_BYTES), {
        authTagLength: TAG_BYTES,
      })
      decipher.setAAD(Buffer.from(purpose)).setAuthTag(sealed.subarray(-TAG_BYTES))
      try {
        return Buffer.concat([decipher.update(sealed.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]).toString()
      } catch {
        // Forged, or made with another of the keys.
      }
    }
    return undefined
  }
}

function deriveKeys(secret: string): Keys {
  const derive = (use: Use) => Buffer.from(hkdfSync('sha256', secret, 'purlin', use, 32))
  return { sign: derive('sign'), encrypt: derive('encrypt') }
}

function signature(keys: Keys, purpose: string, payload: string): string {
  return createHmac('sha256', keys.sign)
    .update(JSON.stringify([purpose, payload]))
    .digest('base64url')
}
