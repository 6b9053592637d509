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

/** The English plural, by the regular rules. A name that looks plural already stays as it is. */
export function plural(name: string): string {
  if (/person$/i.test(name)) return name.replace(/(p)erson$/i, '$1eople')
  if (/[^aeiou]y$/i.test(name)) return `${name.slice(0, -1)}ies`
  if (/(?:ss|us|x|z|ch|sh)$/i.test(name)) return `${name}es`
  return name.endsWith('s') ? name : `${name}s`
}
