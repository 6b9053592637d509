import { hash } from 'node:crypto'

/** Two words of a key's hash, and the number of its row. */
const SLOT = 3

/** The keys that a file has had so far. A `Map` of a million would take several times the memory of all the rest. */
export class SeenKeys {
  #slots = new Uint32Array(1024 * SLOT)
  #count = 0

  /** Gives the row that had this key before, if any did. */
  add(key: string, row: number): number | undefined {
    if (this.#count * 4 > (this.#slots.length / SLOT) * 3) this.#grow()
    const digest = hash('sha256', key, 'buffer')
    return this.#put(digest.readUInt32LE(0), digest.readUInt32LE(4), row)
  }

  #put(high: number, low: number, row: number): number | undefined {
    const slots = this.#slots
    let at = (high % (slots.length / SLOT)) * SLOT
    for (; slots[at + 2] !== 0; at = (at + SLOT) % slots.length) {
      if (slots[at] === high && slots[at + 1] === low) return slots[at + 2]
    }
    slots.set([high, low, row], at)
    this.#count++
    return undefined
  }

  #grow(): void {
    const old = this.#slots
    this.#slots = new Uint32Array(old.length * 2)
    this.#count = 0
    for (let at = 0; at < old.length; at += SLOT) {
      if (old[at + 2] !== 0) this.#put(old[at] as number, old[at + 1] as number, old[at + 2] as number)
    }
  }
}
