import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { exportOf, fileAt, publicPartOf } from './declarations.js'

const byText = (one, other) => (one < other ? -1 : Number(one > other))

/**
 * Describes a built package: what each entry point exports, and every declaration that can be reached from there. It
 * names no files, so that moving code changes nothing.
 */
export function describeSurface(root) {
  const manifest = JSON.parse(readFileSync(resolve(root, 'package.json'), 'utf8'))
  const [lists, problems, reached, values] = [[], new Set(), new Set(), new Set()]
  for (const [entry, target] of Object.entries(manifest.exports).filter(([, path]) => path.endsWith('.js'))) {
    const file = fileAt(resolve(root, target.replace(/\.js$/, '.d.ts')))
    const lines = [...file.exports].map(([name, { isType }]) => {
      const declared = exportOf(file, name)
      reached.add(declared)
      if (!isType) values.add(declared)
      if (!declared.isDocumented) problems.add(`${name} has no doc comment.`)
      return `  ${isType ? 'type ' : ''}${name}${name === declared.name ? '' : ` = ${declared.name}`}`
    })
    lists.push([manifest.name + entry.slice(1), ...lines.sort(byText)].join('\n'))
  }

  const declarations = []
  for (const declared of reached) {
    const { text, hasAny, uses } = publicPartOf(declared, values.has(declared))
    declarations.push(`${declared.name} ${text}`)
    if (hasAny) problems.add(`${declared.name} has "any" in its type.`)
    for (const used of uses) reached.add(used)
  }
  const texts = declarations.sort(byText).map((named) => named.slice(named.indexOf(' ') + 1))
  return { report: `${[...lists, ...texts].join('\n\n')}\n`, problems: [...problems] }
}
