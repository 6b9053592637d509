import type { PurlinError } from '../core/errors.ts'
import type { Library } from './library.ts'
import { attributeOf, descendants, elementsIn, fixedText } from './syntax/nodes.ts'
import { expressionsIn, textsOf } from './syntax/search.ts'
import { Source } from './syntax/source.ts'

/** The links to routes that do not exist. `find` throws for such a name. */
export function brokenLinks(library: Library, find: (route: string) => unknown): PurlinError[] {
  return library.all.flatMap(({ nodes, source: { file, text } }) => {
    const source = new Source(file, text)
    // What a name that starts with a dot means depends on the page that shows it.
    const check = (name: string | undefined, at: number) =>
      name && !name.startsWith('.') && source.attempt(at, () => find(name))
    for (const link of elementsIn(descendants(nodes), 'p:link')) check(fixedText(attributeOf(link, 'route')), link.at)
    for (const call of nodes.flatMap(expressionsIn))
      if (call.is === 'call' && call.name === 'url') for (const name of textsOf(call.items[0])) check(name, call.at)
    return source.mistakes
  })
}
