import { message } from '../../core/message.ts'
import { findHeader, type Header, noHeader, sheetFrom } from '../header.ts'
import { type IsKnown, type ReadOptions, type Sheet, type SheetRow, Unreadable } from '../sheet.ts'
import { type Decoding, decodingOf } from './encoding.ts'
import { csvRows } from './rows.ts'

const SEPARATORS = [',', ';', '\t', '|']
/** Excel's way for a file to name its separator. */
const DECLARATION = /^"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])/i

interface Trial {
  readonly separator: string
  readonly header: Header | undefined
  readonly error: Unreadable | undefined
}

async function* withoutDeclaration(decoding: Decoding): AsyncGenerator<string> {
  let isFirst = true
  for await (const piece of decoding.text()) {
    yield isFirst ? piece.replace(/^\uFEFF+/, '').replace(DECLARATION, '') : piece
    isFirst = false
  }
}

async function declaredSeparator(decoding: Decoding): Promise<string | undefined> {
  for await (const piece of decoding.text()) return DECLARATION.exec(piece)?.[1]
  return undefined
}

/** Expected headers count most, then having columns at all, then rows as wide as the header. */
function scoreOf({ header, error }: Trial): number[] {
  if (!header) return [-1]
  const width = header.row.cells.length
  const misfits = header.beneath.filter(({ cells }) => cells.length !== width).length
  return [header.known, Math.min(width, 2), error ? 0 : 1, -misfits, width]
}

function byScore(one: Trial, other: Trial): number {
  const theirs = scoreOf(other)
  return scoreOf(one).reduce((order, score, at) => order || (theirs[at] ?? 0) - score, 0)
}

export async function openCsv(
  path: string,
  head: Buffer,
  options: ReadOptions & { readonly isKnown: IsKnown; readonly keepSpaces?: boolean | undefined },
): Promise<Sheet> {
  const decoding = await decodingOf(path, head, options.encoding)
  const rowsBy = (separator: string) => csvRows(withoutDeclaration(decoding), separator, !options.keepSpaces)

  async function attempt(separator: string): Promise<Trial> {
    let error: Unreadable | undefined
    async function* untilBroken(): AsyncGenerator<SheetRow> {
      try {
        yield* rowsBy(separator)
      } catch (thrown) {
        if (!(thrown instanceof Unreadable)) throw thrown
        error = thrown
      }
    }
    const header = await findHeader(untilBroken(), options.isKnown, options.headerRow)
    return { separator, header, error }
  }

  const given = options.separator ?? (await declaredSeparator(decoding))
  const trials: Trial[] = []
  for (const separator of given ? [given] : SEPARATORS) trials.push(await attempt(separator))
  const [best, second] = trials.sort(byScore) as [Trial, Trial?]
  const { separator, header, error } = best
  if (!header) throw error ?? noHeader(options.headerRow)
  if (second && byScore(best, second) === 0 && header.row.cells.length > 1) {
    const marks = { first: JSON.stringify(separator), second: JSON.stringify(second.separator) }
    const problem = message('The cells could be separated by {first} or by {second}. Choose the separator.', marks)
    throw new Unreadable(problem, { option: 'separator' })
  }
  const format = { type: 'csv', encoding: decoding.encoding, separator } as const
  return sheetFrom(header, format, () => rowsBy(separator), decoding.notes)
}
