import pluralize from 'pluralize'

const ACRONYMS = new Set(['api', 'html', 'iban', 'ip', 'isbn', 'pdf', 'sku', 'sql', 'url', 'uuid', 'vat'])

function words(name: string): string[] {
  return name
    .replace(/(\p{Ll}|\p{N})(\p{Lu})/gu, '$1 $2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean)
}

/** `dueDate` becomes `due_date`. */
export function snakeCase(name: string): string {
  return words(name).join('_')
}

/** `dueDate` becomes `Due date`. */
export function sentenceCase(name: string): string {
  return words(name)
    .map((word) => (ACRONYMS.has(word) ? word.toUpperCase() : word))
    .join(' ')
    .replace(/^./u, (first) => first.toUpperCase())
}

/** `due date` becomes `dueDate`. */
export function camelCase(name: string): string {
  return snakeCase(name).replace(/_(.)/gu, (_, first: string) => first.toUpperCase())
}

/** `due date` becomes `DueDate`. */
export function pascalCase(name: string): string {
  return camelCase(name).replace(/^./u, (first) => first.toUpperCase())
}

/** `dueDate` becomes `due-date`. */
export function kebabCase(name: string): string {
  return words(name).join('-')
}

function inflected(name: string, inflect: (word: string) => string): string {
  return camelCase(snakeCase(name).replace(/[a-z]+$/, inflect))
}

/** `sales person` becomes `salesPeople`. A name that is plural already stays so. */
export function plural(name: string): string {
  return inflected(name, (word) => pluralize.plural(word))
}

/** `Order Details` becomes `orderDetail`. */
export function singular(name: string): string {
  return inflected(name, (word) => pluralize.singular(word) || word)
}
