import { randomBytes } from 'node:crypto'
import { field } from '../../fields/field.ts'
import type { AnyField } from '../../fields/value-field.ts'

export type GeneratedKey = 'increment' | 'random' | 'uuid'

interface KeyMaker {
  readonly field: AnyField
  /** Absent where the database makes the key. */
  readonly make?: (now: Date) => string
}

/** Crockford's base 32: one letter case, and no letters that pass for digits. */
const ALPHABET = '0123456789abcdefghjkmnpqrstvwxyz'
const RANDOM_KEY_LENGTH = 16

/** 80 bits: among a billion rows, the chance of any two sharing a key is below one in two million. */
function randomKey(): string {
  return Array.from(randomBytes(RANDOM_KEY_LENGTH), (byte) => ALPHABET[byte % ALPHABET.length]).join('')
}

/** RFC 9562: milliseconds first, so that new rows land together in the index. */
function uuidV7(now: Date): string {
  const bytes = randomBytes(16)
  bytes.writeUIntBE(Math.max(0, now.getTime()), 0, 6)
  bytes.writeUInt8(0x70 | (bytes.readUInt8(6) & 0x0f), 6)
  bytes.writeUInt8(0x80 | (bytes.readUInt8(8) & 0x3f), 8)
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
}

export const GENERATED_KEYS: Readonly<Record<GeneratedKey, KeyMaker>> = {
  increment: { field: field.integer() },
  random: { field: field.text({ max: RANDOM_KEY_LENGTH }), make: randomKey },
  uuid: { field: field.uuid(), make: uuidV7 },
}
