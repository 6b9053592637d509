import type { Context } from '../../../http/context.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import type { ListColumn } from '../list/columns.tsx'

/** What a list shows for no value. */
const NOTHING = '–'

/** Gives a function that says what a list's cell reads as. Icons and images count by their labels. */
export async function cellReader(ctx: Context): Promise<(column: ListColumn, row: AnyRow) => Promise<string>> {
  const { Parser } = await import('htmlparser2')
  return async (column, row) => {
    if (column.text) return column.text(row)
    let text = ''
    new Parser({
      onopentag(name, attributes) {
        if (name === 'svg' || name === 'img') text += ` ${attributes['aria-label'] ?? attributes.alt ?? ''} `
        else if (['br', 'div', 'p', 'li'].includes(name)) text += ' '
      },
      ontext(piece) {
        text += piece
      },
    }).end(await ctx.render(column.cell(row)))
    const line = text.replace(/[ \t\r\n]+/g, ' ').trim()
    return line === NOTHING ? '' : line
  }
}
