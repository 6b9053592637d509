import { field, model } from 'purlin'

const decimal = (precision, scale) => () => field.decimal({ precision, scale })
const text = (max) => () => field.text({ max })
const asText = (value) => (value instanceof Uint8Array ? Buffer.from(value).toString() : value)

/**
 * Kinds of field among which a value can move without loss. `sample` spells a family's nth value as a person would
 * type it for the first kind, and `essence` is what must stay the same in all of them.
 */
export const FAMILIES = {
  number: {
    kinds: [field.integer, field.bigint, field.float, decimal(9, 2), decimal(12, 3), decimal(30, 6), text(40)],
    sample: (n) => String(n * 1001 - 5000),
    essence: Number,
  },
  money: {
    kinds: [decimal(9, 2), decimal(15, 4), decimal(19, 2), field.float],
    sample: (n) => `${n}.07`,
    essence: Number,
  },
  words: {
    kinds: [text(30), text(60), text(300), text(2000), field.longText, field.bytes],
    sample: (n) => `0${n} it's \\ Ж 🚢 ?`,
    essence: asText,
    indexable: 3,
  },
  day: {
    kinds: [field.date, field.instant],
    sample: (n) => `${1900 + n}-03-01`,
    essence: (value) => new Date(value).getTime(),
  },
  flag: { kinds: [field.boolean, field.integer], sample: (n) => String(n % 2 === 0), essence: Boolean },
  clock: { kinds: [field.time, text(8)], sample: (n) => `09:${10 + (n % 50)}:05`, essence: String },
  token: {
    kinds: [field.uuid, text(36)],
    sample: (n) => `00000000-0000-7000-8000-${String(n).padStart(12, '0')}`,
    essence: String,
  },
  tree: {
    kinds: [field.json, field.longText],
    sample: (n) => JSON.stringify([n, { é: "'🚢\\" }]),
    essence: (value) => (typeof value === 'string' ? JSON.parse(value) : value),
    indexable: 0,
  },
}

/** The nth value of a field's family, as that field takes it. */
export function valueFor({ family, kind }, n) {
  const { kinds, sample } = FAMILIES[family]
  const { name, parse } = kinds[kind]().kind
  if (name === 'bytes') return new Uint8Array(Buffer.from(sample(n)))
  if (name === 'instant') return new Date(sample(n))
  return family === 'flag' && name === 'integer' ? Number(n % 2 === 0) : parse(sample(n))
}

const isIndexable = ({ family, kind }) => kind < (FAMILIES[family].indexable ?? 99)

/** Describes models as plain data. `id`s stay while names change. The first table is never dropped. */
export class RandomSchema {
  tables = []
  #count = 0
  #below

  /** `below(n)` draws a whole number under n. */
  constructor(below) {
    this.#below = below
    for (let made = 0; made < 3; made++) this.#addTable()
  }

  /** Makes a few changes of any sort, and forgets the former names from the last time. */
  mutate() {
    const parts = this.tables.flatMap((table) => [table, ...table.fields, ...table.refs, ...table.links])
    for (const part of parts) part.renamedFrom = undefined
    const changes = [
      () => this.#addTable(),
      (table) => this.#dropTable(table),
      (table) => this.#rename(table, 'table'),
      (table) => this.#addField(table),
      (table) => this.#addRef(table),
      (table) => table.links.push({ ...this.#named('link'), to: this.#pick(this.tables).id }),
      (table) => this.#remove(this.#pick([table.fields, table.refs, table.links])),
      (table) => this.#rename(this.#pick([...table.refs, ...table.links]), 'relation'),
      (table) => this.#changeRef(this.#pick(table.refs)),
      (table) => Object.assign(table, { key: this.#below(3) }),
      (table) => Object.assign(table, { paired: !table.paired }),
      ...Array(6).fill((table) => table.fields.length > 0 && this.#changeField(this.#pick(table.fields))),
    ]
    for (let left = 2 + this.#below(5); left > 0; left--) this.#pick(changes)(this.#pick(this.tables))
  }

  #pick(items) {
    return items[this.#below(items.length || 1)]
  }

  #named(word) {
    return { id: ++this.#count, name: `${word}X${this.#count}` }
  }

  #rename(part, word) {
    if (part) Object.assign(part, { renamedFrom: part.renamedFrom ?? part.name, name: this.#named(word).name })
  }

  #remove(parts) {
    parts.splice(this.#below(parts.length || 1), 1)
  }

  #addTable() {
    const table = { ...this.#named('table'), key: 0, fields: [], refs: [], links: [] }
    this.tables.push(table)
    for (let made = 0; made < 3; made++) this.#addField(table)
    this.#addRef(table)
  }

  #dropTable(table) {
    if (table === this.tables[0]) return
    this.tables = this.tables.filter((other) => other !== table)
    for (const other of this.tables) {
      other.refs = other.refs.filter(({ to }) => to !== table.id)
      other.links = other.links.filter(({ to }) => to !== table.id)
    }
  }

  #addField(table) {
    const family = this.#pick(Object.keys(FAMILIES))
    // Only a field that never gets the same value in every row can be made unique.
    const distinct = family !== 'flag' && this.#below(3) === 0
    const kind = this.#below(FAMILIES[family].kinds.length)
    const optional = distinct || this.#below(2) === 0
    table.fields.push({
      ...this.#named(family),
      family,
      kind,
      distinct,
      optional,
      preset: !distinct && this.#below(3) === 0,
    })
  }

  #changeField(part) {
    const change = this.#pick(['name', 'kind', 'kind', 'optional', 'preset', 'indexed'])
    if (change === 'name') this.#rename(part, part.family)
    else if (change === 'kind') part.kind = this.#below(FAMILIES[part.family].kinds.length)
    else if (change === 'indexed' || part.distinct) part.indexed = !part.indexed
    else part[change] = !part[change]
  }

  #addRef(table) {
    table.refs.push({ ...this.#named('ref'), to: this.#pick(this.tables).id, optional: true, onDelete: 'restrict' })
  }

  #changeRef(ref) {
    if (!ref) return
    ref.onDelete = this.#pick(['restrict', 'cascade', 'setNull'])
    ref.optional = ref.onDelete === 'setNull' || ref.to !== this.tables[0].id || this.#below(2) === 0
  }
}

const KEYS = [undefined, field.bigint, text(12)]

/** The models for a description, by the ids of its tables. */
export function toModels(tables) {
  const models = new Map()
  for (const table of tables) {
    const fields = table.key ? { id: KEYS[table.key]() } : {}
    const refine = (made, { optional, renamedFrom }) => {
      const loose = optional ? made.optional() : made
      return renamedFrom ? loose.renamedFrom(renamedFrom) : loose
    }
    const lazily = (name, get) => Object.defineProperty(fields, name, { get, enumerable: true })
    for (const part of table.fields) {
      let made = refine(FAMILIES[part.family].kinds[part.kind](), part)
      if (part.preset) made = made.default(valueFor(part, 0))
      if (part.indexed && isIndexable(part)) made = part.distinct ? made.unique() : made.index()
      fields[part.name] = made
    }
    for (const ref of table.refs)
      lazily(ref.name, () => refine(field.ref(models.get(ref.to), { onDelete: ref.onDelete }), ref))
    for (const { name, to, renamedFrom } of table.links) {
      // Links in both directions between two models would have to say which is whose other side.
      if (to <= table.id) lazily(name, () => field.manyToMany(models.get(to), { renamedFrom }))
    }
    const pair = [...table.refs, ...table.fields.filter(isIndexable)].slice(0, 2).map(({ name }) => name)
    const indexes = table.paired && pair.length === 2 ? [pair] : []
    models.set(
      table.id,
      model(table.name, fields, { indexes, renamedFrom: table.renamedFrom, ...(table.key && { key: ['id'] }) }),
    )
  }
  return models
}
