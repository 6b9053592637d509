/** What `inAnyScope()` puts before the name of a permission. */
export const ANY_SCOPE_MARK = 'any-scope:'

/** The permission that a question is about, whether it asks for it everywhere or in any scope. */
export function permissionIn(asked: string): string {
  return asked.startsWith(ANY_SCOPE_MARK) ? asked.slice(ANY_SCOPE_MARK.length) : asked
}
