import { camelCase, pascalCase, singular, snakeCase } from '../../core/names.ts'

/** The models of `purlin/auth`, the file that lists the models, and globals that an export must not hide. */
const TAKEN_MODELS = /^(?:user|userPermission|signIn|index|date|object|array|string|number|promise|error|map|set)$/
const TAKEN_FIELDS = ['constructor', 'then', 'toJSON']
const LONGEST_MODEL = 50

/** Hands out names, each once. Letter case does not tell two apart, as on many file systems. */
export class Names {
  readonly #taken = new Set<string>(TAKEN_FIELDS.map((name) => name.toLowerCase()))

  /** The first that is free, or else the last with a number. With `suffix`, the name with it is taken too. */
  take(wishes: readonly string[], suffix = ''): string {
    const forms = (name: string): string[] => [name, name + suffix].map((form) => form.toLowerCase())
    const isFree = (name: string): boolean => forms(name).every((form) => !this.#taken.has(form))
    let name = wishes.find(isFree)
    for (let number = 2; name === undefined; number++) name = [`${wishes.at(-1)}${number}`].find(isFree)
    for (const form of forms(name)) this.#taken.add(form)
    return name
  }
}

/** `Order Details` becomes `orderDetail`. A model's name is ASCII. */
export function modelName(table: string): string {
  const plain = table.normalize('NFKD').replace(/\p{M}/gu, '').replaceAll('ß', 'ss').replace(/\W/g, ' ')
  const name = singular(plain.replace(/^tbl_/i, '')).slice(0, LONGEST_MODEL)
  return /^[a-z]/.test(name) ? name : `table${name}`
}

export function isTakenModel(name: string): boolean {
  return TAKEN_MODELS.test(name)
}

export function fieldName(column: string): string {
  const name = camelCase(column.normalize('NFC'))
  if (TAKEN_FIELDS.includes(name)) return `${name}Value`
  return /^\p{L}/u.test(name) ? name : `column${pascalCase(name)}`
}

/** `ArtistId` becomes `artist`. A column that says no more than "id" is called after its target. */
export function refName(column: string, target: string): string {
  const words = snakeCase(column).replace(/^(?:fk|id)(?:_|$)|_(?:id|fk|code|key|uuid)$/g, '')
  return words === '' || words === `${target.toLowerCase()}id` ? target : fieldName(words)
}
