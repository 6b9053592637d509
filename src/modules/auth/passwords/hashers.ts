import { createHash, pbkdf2, timingSafeEqual } from 'node:crypto'
import { promisify } from 'node:util'
import type { Awaitable } from '../../../core/awaitable.ts'
import { countOption, refuseUnknownOptions } from '../../../core/options.ts'

/** One way in which passwords are, or once were, stored. */
export interface PasswordHasher {
  /** Whether a stored text is of this hasher's making. */
  recognises(hash: string): boolean
  verify(password: string, hash: string): Awaitable<boolean>
  /** Only the first hasher of the list needs it. */
  hash?(password: string): Promise<string>
  /** Whether one of its own hashes was made with other settings, and should be made again. */
  isOutdated?(hash: string): boolean
}

function isSame(one: Buffer, other: Buffer): boolean {
  return one.length > 0 && one.length === other.length && timingSafeEqual(one, other)
}

interface Argon2Options {
  /** In KiB. Default: 19456. */
  readonly memory?: number
  /** Default: 2. */
  readonly passes?: number
}

/** The whole form, so that a damaged hash is refused when it is imported. Django puts its own word before it. */
const ARGON2 =
  /^(?:argon2)?\$argon2(?:id|i|d)\$(?:v=\d+\$)?[mtp]=\d+(?:,\w+=[A-Za-z\d+/]+){2,}(?:\$[A-Za-z\d+/]{6,}){2}$/

function argon2id(options: Argon2Options = {}): PasswordHasher {
  refuseUnknownOptions('argon2id()', options, ['memory', 'passes'])
  const memoryCost = countOption('memory', options.memory ?? 19_456)
  const timeCost = countOption('passes', options.passes ?? 2)
  const library = () => import('@node-rs/argon2')
  return {
    recognises: (hash) => ARGON2.test(hash),
    verify: async (password, hash) =>
      (await library()).verify(hash.replace(/^argon2/, ''), password).catch(() => false),
    hash: async (password) => (await library()).hash(password, { memoryCost, timeCost }),
    isOutdated: (hash) => !hash.startsWith(`$argon2id$v=19$m=${memoryCost},t=${timeCost},`),
  }
}

const BCRYPT = /^(bcrypt\$|bcrypt_sha256\$)?(\$2[aby]\$(?:0[4-9]|1[0-8])\$[./A-Za-z\d]{53})$/

function bcrypt(): PasswordHasher {
  return {
    recognises: (hash) => BCRYPT.test(hash),
    async verify(password, stored) {
      const [, prefix, hash = ''] = BCRYPT.exec(stored) ?? []
      const given = prefix === 'bcrypt_sha256$' ? createHash('sha256').update(password).digest('hex') : password
      return (await import('bcryptjs')).compare(given, hash)
    },
  }
}

/** Each with how its salt and its key are written. */
const PBKDF2_FORMS: readonly (readonly [RegExp, BufferEncoding, BufferEncoding])[] = [
  [/^pbkdf2_(sha1|sha256|sha512)\$([1-9]\d{0,6})\$([^$]*)\$([^$]{20,})$/, 'utf8', 'base64'],
  [/^pbkdf2:(sha1|sha256|sha512):([1-9]\d{0,6})\$([^$]*)\$([\da-f]{32,})$/, 'utf8', 'hex'],
  [/^\$pbkdf2(?:-(sha1|sha256|sha512))?\$(?:i=)?([1-9]\d{0,6})(?:,l=\d+)?\$([^$]*)\$([^$]{20,})$/, 'base64', 'base64'],
]

function pbkdf2Hasher(): PasswordHasher {
  // Passlib writes a dot for base64's plus.
  const bytes = (text: string, as: BufferEncoding) =>
    Buffer.from(as === 'base64' ? text.replaceAll('.', '+') : text, as)
  return {
    recognises: (hash) => PBKDF2_FORMS.some(([form]) => form.test(hash)),
    async verify(password, hash) {
      for (const [form, saltAs, keyAs] of PBKDF2_FORMS) {
        const [, digest = 'sha1', rounds, salt = '', key] = form.exec(hash) ?? []
        const expected = key && bytes(key, keyAs)
        if (expected)
          return isSame(
            expected,
            await promisify(pbkdf2)(password, bytes(salt, saltAs), Number(rounds), expected.length, digest),
          )
      }
      return false
    },
  }
}

/** Bare hexadecimal, `name$salt$hex` with the salt first, and LDAP's `{TAG}base64` with any salt last. */
function digestHasher(name: 'sha1' | 'md5', size: number, tag: string): PasswordHasher {
  const inHex = new RegExp(`^(?:${name}\\$([^$]*)\\$)?([\\da-f]{${size * 2}})$`, 'i')
  const tagged = new RegExp(`^\\{S?${tag}\\}([A-Za-z\\d+/]+=*)$`, 'i')
  return {
    recognises: (hash) => inHex.test(hash) || tagged.test(hash),
    verify(password, hash) {
      const [, salt = '', hex] = inHex.exec(hash) ?? []
      if (hex)
        return isSame(
          Buffer.from(hex, 'hex'),
          createHash(name)
            .update(salt + password)
            .digest(),
        )
      const stored = Buffer.from(tagged.exec(hash)?.[1] ?? '', 'base64')
      return isSame(stored.subarray(0, size), createHash(name).update(password).update(stored.subarray(size)).digest())
    },
  }
}

/**
 * The built-in hashers, for the `hashers` of `auth()`. All but Argon2id only verify.
 *
 * @example auth({ hashers: [hasher.argon2id({ memory: 65_536 }), hasher.bcrypt()] })
 */
export const hasher = {
  argon2id,
  bcrypt,
  pbkdf2: pbkdf2Hasher,
  sha1: (): PasswordHasher => digestHasher('sha1', 20, 'SHA'),
  md5: (): PasswordHasher => digestHasher('md5', 16, 'MD5'),
}
