import { type Column, PADDING } from './cells.ts'

export interface PlacedColumn extends Column {
  /** Its place among the table's columns, or `ROW_NUMBER`. */
  readonly index: number
  readonly x: number
  readonly width: number
}

export const ROW_NUMBER = -1

const sumOf = (columns: readonly Column[], key: 'least' | 'wanted'): number =>
  columns.reduce((sum, column) => sum + column[key], 0)

export function fitsIn(columns: readonly Column[], width: number): boolean {
  return sumOf(columns, 'least') <= width
}

/** Spare room goes first to the columns that would wrap, and then to all. */
function placed(columns: readonly (Column & { index: number })[], room: number): PlacedColumn[] {
  const [least, wanted] = [sumOf(columns, 'least'), sumOf(columns, 'wanted')]
  const widths = columns.map((column) => column.least)
  let spare = room - least
  // The modest are served first, so that one long text does not make every short one wrap.
  const byNeed = [...columns.entries()].sort(
    ([, one], [, other]) => one.wanted - one.least - (other.wanted - other.least),
  )
  for (const [served, [place, column]] of byNeed.entries()) {
    const more = Math.min(column.wanted - column.least, spare / (columns.length - served))
    widths[place] = column.least + more
    spare -= more
  }
  const stretched =
    wanted -
    sumOf(
      columns.filter(({ index }) => index === ROW_NUMBER),
      'wanted',
    )
  let x = 0
  return columns.map((column, place) => {
    const width = (widths[place] ?? 0) + (column.index === ROW_NUMBER ? 0 : (spare * column.wanted) / stretched)
    x += width
    return { ...column, x: x - width, width }
  })
}

/** The columns, in as many groups as the width asks for. Then each begins with the row's number and the first column. */
export function columnGroups(all: readonly Column[], room: number, numberWidth: number): PlacedColumn[][] {
  const columns = all.map((column, index) => ({ ...column, index }))
  if (fitsIn(columns, room)) return [placed(columns, room)]
  const width = numberWidth + 2 * PADDING + 0.5
  const repeated = [
    { label: '#', anchor: 'end', least: width, wanted: width, index: ROW_NUMBER } as const,
    ...columns.slice(0, 1),
  ]
  const groups = [[...repeated]]
  for (const column of columns.slice(1)) {
    const last = groups.at(-1) ?? []
    if (fitsIn([...last, column], room)) last.push(column)
    else groups.push([...repeated, column])
  }
  return groups.map((group) => placed(group, room))
}
