import { createRequire } from 'node:module'
import type { Node, ParseError } from 'jsonc-parser'
import { decodeText } from './decode-text.ts'
import { PurlinError } from './errors.ts'
import { sentenceCase } from './names.ts'

/**
 * A JSON file that a person wrote, so it may have comments and trailing commas. `JSON.parse` would also let a repeated
 * key win in silence, and quote the text around a mistake, which may be a secret.
 */
export function parseJsonFile(bytes: Uint8Array, file: string): unknown {
  const library: typeof import('jsonc-parser') = createRequire(import.meta.url)('jsonc-parser')
  const text = decodeText(bytes)
  const refuse = (offset: number, cause: string, fix: string): PurlinError => {
    const line = text.slice(0, offset).split(/\r\n?|\n/).length
    return new PurlinError('bad_json_file', `Line ${line} of ${file} ${cause}.`, { fix })
  }
  const errors: ParseError[] = []
  const tree = library.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  const [error] = errors
  if (error) {
    const cause = sentenceCase(library.printParseErrorCode(error.error)).toLowerCase()
    throw refuse(error.offset, `is not JSON: ${cause}`, 'Check its commas, straight double quotes and backslashes.')
  }

  function read({ type, value, children = [] }: Node): unknown {
    if (type === 'array') return children.map(read)
    if (type !== 'object') return value
    const entries = new Map<string, unknown>()
    for (const property of children) {
      const [key, content] = property.children as [Node, Node]
      if (entries.has(key.value)) throw refuse(key.offset, `sets "${key.value}" a second time`, 'Remove one.')
      entries.set(key.value, read(content))
    }
    return Object.fromEntries(entries)
  }
  return tree && read(tree)
}
