import type { Anchor } from '../../charts/shapes.ts'
import { BODY, PADDING, STRONG, type TextRow, type TextTable } from './cells.ts'
import { columnGroups, type PlacedColumn, ROW_NUMBER } from './columns.ts'
import { type Flow, LEADING, MARGIN, type Pages } from './flow.ts'
import { COLOURS } from './pen.ts'
import type { Line, Style } from './typesetter.ts'

interface Cell {
  readonly lines: readonly Line[]
  readonly x: number
  readonly anchor: Anchor
  /** The lines that are left free above it. */
  readonly drop?: number
  readonly colour?: string
}

interface Look {
  readonly fill?: string
  readonly above?: string
  readonly below?: string
}

const LINE = BODY.size * LEADING
/** Above and below a row's text together. */
const SPACE = 6
const MOST_HEADER_LINES = 8
const LOOKS = {
  header: { fill: COLOURS.sunken, below: COLOURS.edge },
  row: { below: COLOURS.line },
  group: { fill: '#f7f7f5', below: COLOURS.line },
  all: { above: COLOURS.ink },
} as const satisfies Record<string, Look>

const lineCount = (cells: readonly Cell[]): number =>
  cells.reduce((most, { lines, drop = 0 }) => Math.max(most, lines.length + drop), 1)

function cellOf(flow: Flow, { x, width, anchor, index }: PlacedColumn, text: string, style: Style): Cell {
  const at = { start: x + PADDING, middle: x + width / 2, end: x + width - PADDING }[anchor]
  const lines = text ? flow.type.lines(text, style, width - 2 * PADDING) : []
  return { lines, x: MARGIN + at, anchor, colour: index === ROW_NUMBER ? COLOURS.soft : COLOURS.ink }
}

/** The label of sums takes the empty cells at the start of its row, or else a line of its own. */
function sumCells(flow: Flow, columns: readonly PlacedColumn[], { cells }: TextRow, label: string): Cell[] {
  const free = (columns.find(({ index }) => cells[index])?.x ?? flow.width) - 2 * PADDING
  const lines = label ? flow.type.lines(label, STRONG, flow.width - 2 * PADDING) : []
  const drop = lines.every(({ width }) => width <= free) ? 0 : lines.length
  const sums = columns.map((column) => ({ ...cellOf(flow, column, cells[column.index] ?? '', STRONG), drop }))
  return [{ lines, x: MARGIN + PADDING, anchor: 'start' }, ...sums]
}

/** Places these of a row's lines. */
function placeRow(flow: Flow, cells: readonly Cell[], look: Look, from: number, to: number): void {
  const height = (to - from) * LINE + SPACE
  flow.place(height, (pen, top) => {
    if (look.fill) pen.box(MARGIN, top, flow.width, height, look.fill)
    if (look.above) pen.box(MARGIN, top - 0.5, flow.width, 1, look.above)
    if (look.below) pen.box(MARGIN, top + height - 0.5, flow.width, 0.5, look.below)
    for (const { lines, x, anchor, drop = 0, colour = COLOURS.ink } of cells) {
      for (let row = from; row < to; row++) {
        const line = lines[row - drop]
        if (line) pen.write(line, x, top + SPACE / 2 + (row - from + 0.5) * LINE, anchor, colour)
      }
    }
  })
}

function* groupPages(flow: Flow, rows: readonly TextRow[], columns: readonly PlacedColumn[], title: string): Pages {
  const header = columns.map((column) => cellOf(flow, column, column.label, STRONG))
  const headerLines = lineCount(header)
  const repeatedLines = Math.min(headerLines, MOST_HEADER_LINES)
  const linesLeft = (): number => Math.floor((flow.room - SPACE) / LINE)
  /** A row that is taller than this starts where it is, and runs on. */
  const mostUnsplit = Math.floor(flow.height / LINE / 3)

  function* rowPages(cells: readonly Cell[], look: Look): Pages {
    const count = lineCount(cells)
    for (let from = 0; from < count; ) {
      if (linesLeft() < (count <= mostUnsplit ? count : Math.min(count - from, 3))) {
        yield flow.turn()
        if (cells !== header) placeRow(flow, header, LOOKS.header, 0, repeatedLines)
      }
      const to = Math.min(count, from + linesLeft())
      placeRow(flow, cells, look, from, to)
      from = to
    }
  }

  let number = 0
  function cellsOf(row: TextRow): Cell[] {
    if (row.sums) return sumCells(flow, columns, row, row.sums.label)
    number++
    return columns.map((column) =>
      cellOf(flow, column, row.cells[column.index] ?? flow.ctx.format.number(number), BODY),
    )
  }

  const [first] = rows
  const firstCells = first ? cellsOf(first) : []
  yield* flow.heading(title, (repeatedLines + Math.min(lineCount(firstCells), mostUnsplit) + 1) * LINE + 2 * SPACE)
  yield* rowPages(header, LOOKS.header)
  for (const [index, row] of rows.entries())
    yield* rowPages(index === 0 ? firstCells : cellsOf(row), LOOKS[row.sums?.of ?? 'row'])
  if (first) return
  flow.skip(SPACE)
  yield* flow.paragraph(flow.ctx.t('No data'), BODY, COLOURS.soft)
}

export function* tablePages(flow: Flow, { columns, rows }: TextTable, title: string): Pages {
  const { ctx, type } = flow
  const groups = columnGroups(columns, flow.width, type.widthOf(ctx.format.number(Math.max(rows.length, 10)), BODY))
  for (const [index, group] of groups.entries()) {
    const part =
      groups.length > 1 ? ctx.t('Columns: part {part} of {parts}', { part: index + 1, parts: groups.length }) : ''
    yield* groupPages(flow, rows, group, [title, part].filter(Boolean).join(' · '))
  }
}
