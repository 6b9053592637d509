import { posix } from 'node:path'
import type { Export } from './blueprint.ts'

/** The import lines that `file`, a path from the root, needs for these exports. Packages come first. */
export function importLines(file: string, exports: readonly Export[]): string {
  const names = new Map<string, Set<string>>()
  for (const { name, from } of exports) {
    if (posix.normalize(from) === posix.normalize(file)) continue
    const path = from.startsWith('.') ? posix.relative(posix.dirname(file), from).replace(/^(?!\.)/, './') : from
    names.set(path, (names.get(path) ?? new Set()).add(name))
  }
  const { compare } = new Intl.Collator('en', { caseFirst: 'upper' })
  return [...names]
    .sort(([one], [other]) => Number(one.startsWith('.')) - Number(other.startsWith('.')) || compare(one, other))
    .map(([path, imported]) => `import { ${[...imported].sort(compare).join(', ')} } from '${path}'`)
    .join('\n')
}

export function fromPackage(from: string, ...names: string[]): Export[] {
  return names.map((name) => ({ name, from }))
}
