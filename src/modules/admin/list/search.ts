import { Refusal } from '../../../fields/kind.ts'
import { COUNT_KIND } from '../../../model/query/term.ts'
import { ColumnPath } from '../../../model/reflect/column-path.ts'
import type { ModelInfo } from '../../../model/reflect/model-info.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import type { Resource } from '../resource.ts'

export const LONGEST_SEARCH = 1000
const MOST_WORDS = 10
const USUAL_FIELDS = 6
const TEXTS = ['text', 'email', 'url', 'longText', 'translated']

/** Whether a search is written as a text query, like `status = "open"`. */
export function isTextQuery(text: string): boolean {
  return /^\s*where\s|^\s*[\p{L}\p{N}_.`]+\s*(?:[=<>]|!=)/iu.test(text)
}

/** Whether a row could have this key. */
export function isKey(info: ModelInfo, key: AnyRow): boolean {
  return (
    info.key.length > 0 && info.key.every((name) => !(info.field(name).field.kind.accept(key[name]) instanceof Refusal))
  )
}

/** The test for one word at a path, unless the visitor may not search there. */
async function searcher(path: ColumnPath): Promise<((word: string) => object) | undefined> {
  if (!(await path.access()).isQueryable) return undefined
  const kind = path.own?.field.kind ?? COUNT_KIND
  const filter = (test: unknown) => path.names.reduceRight((inner, name) => ({ [name]: inner }), test) as object
  if (kind.column.type === 'text' || kind.name === 'translated') return (contains) => filter({ contains })
  return (word) => (kind.parse(word) instanceof Refusal ? { OR: [] } : filter(kind.parse(word)))
}

/** The rows that hold every word, each in any of the fields searched, or whose key this is. */
export async function searchFilter({ info, options }: Resource, text: string): Promise<object> {
  const emails = info.fields.filter(({ name, field }) => field.kind.name === 'email' || /email/i.test(name))
  const texts = [info.display, ...emails, ...info.fields].filter(
    ({ field, relation }) => TEXTS.includes(field.kind.name) && !relation,
  )
  const usual = [...new Set(texts.map(({ name }) => name))]
  const tests: ((word: string) => object)[] = []
  for (const path of options.search ?? usual) {
    const test = (options.search || tests.length < USUAL_FIELDS) && (await searcher(new ColumnPath(info, path)))
    if (test) tests.push(test)
  }
  const words = text
    .split(/[\s\p{C}]+/u)
    .filter(Boolean)
    .slice(0, MOST_WORDS)
  const key = info.lookup(text.trim().replace(/^#/, ''))
  return {
    OR: [{ AND: words.map((word) => ({ OR: tests.map((test) => test(word)) })) }, ...(isKey(info, key) ? [key] : [])],
  }
}
