import { PurlinError } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { parseQuery } from '../../../model/text/parser.ts'
import type { Expression } from '../../../model/text/syntax.ts'
import { TextQueryError, type Token } from '../../../model/text/tokens.ts'
import { refusal } from '../call.ts'
import type { Named, Place, Reach } from './reach.ts'

/** Checks the names in a text query, and gives what it sorts by. */
export function checkText(reach: Reach, root: Place, text: string): Named[] {
  const { where, orderBy = [], limit, offset, reshapesAt } = parseQuery(text)
  if ((limit ?? offset ?? reshapesAt) !== undefined)
    throw refusal(
      'invalid_query',
      message('The parameter "q" can only filter and sort. Use "fields", "size" and "page".'),
    )

  function located<T>(token: Token | undefined, check: () => T): T {
    try {
      return check()
    } catch (error) {
      const isUnknown = error instanceof PurlinError && error.code === 'unknown_field'
      throw isUnknown ? new TextQueryError(text, token?.at ?? 0, error.message) : error
    }
  }
  function follow(place: Place, path: readonly Token[]): Named {
    const names = path.map(({ value }) => value)
    return located(path[0], () => reach.path(place, names).end)
  }
  function walk(place: Place, part: Expression | undefined): void {
    if (!part) return
    if ('parts' in part) for (const one of part.parts) walk(place, one)
    else if (part.is === 'not') walk(place, part.part)
    else if (part.is === 'test') follow(place, part.value.path)
    else walk(located(part.relation, () => reach.relation(place, part.relation.value)).place, part.part)
  }

  walk(root, where)
  return orderBy.map(({ value }) => follow(root, value.path))
}
