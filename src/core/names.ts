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
