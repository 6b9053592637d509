import { createRequire } from 'node:module'
import type { Node, ParseError } from 'jsonc-parser'
import { sentenceCase } from './names.ts'
import { decodeFile, fileError, lineFinder, type Place } from './text-file.ts'

/** A value of a JSON file, with the line of its key, or else of its own start. */
export interface JsonNode extends Place {
  readonly value: unknown
  /** An object's properties, in the order of the file. */
  readonly entries?: ReadonlyMap<string, JsonNode>
  readonly items?: readonly JsonNode[]
}

const MOST_DEPTH = 100

export function jsonLibrary(): typeof import('jsonc-parser') {
  return createRequire(import.meta.url)('jsonc-parser')
}

export function parseJsonFile(bytes: Uint8Array, file: string): unknown {
  return parseJson(decodeFile(bytes, file), file)?.value
}

/**
 * JSON that a person wrote, so it may have comments and trailing commas, or be empty. `JSON.parse` would also let a
 * repeated key win in silence, and quote the text around a mistake, which may be a secret.
 */
export function parseJson(text: string, file: string): JsonNode | undefined {
  const library = jsonLibrary()
  const lineOf = lineFinder(text)
  const placeOf = (offset: number): Place => ({ file, line: lineOf(offset) })

  let depth = 0
  const enter = (offset: number): undefined => {
    if (++depth > MOST_DEPTH) throw fileError(placeOf(offset), `This is nested more than ${MOST_DEPTH} levels deep.`)
  }
  const leave = (): number => depth--
  library.visit(text, { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave })

  const errors: ParseError[] = []
  const tree = library.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  const [error] = errors
  if (error) {
    const cause = sentenceCase(library.printParseErrorCode(error.error)).toLowerCase()
    const fix = 'Check its commas, straight double quotes and backslashes.'
    throw fileError(placeOf(error.offset), `This is not JSON: ${cause}.`, fix)
  }

  function read({ type, value, offset, children = [] }: Node, place = placeOf(offset)): JsonNode {
    if (type === 'array') {
      const items = children.map((child) => read(child))
      return { ...place, items, value: items.map((item) => item.value) }
    }
    if (type !== 'object') return { ...place, value }
    const entries = new Map<string, JsonNode>()
    for (const property of children) {
      const [key, content] = property.children as [Node, Node]
      const first = entries.get(key.value)
      const here = placeOf(key.offset)
      if (first) throw fileError(here, `"${key.value}" is on line ${first.line} already.`, 'Remove one, or rename it.')
      entries.set(key.value, read(content, here))
    }
    return { ...place, entries, value: Object.fromEntries([...entries].map(([key, node]) => [key, node.value])) }
  }
  return tree && read(tree)
}
