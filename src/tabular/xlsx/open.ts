import { posix } from 'node:path'
import { message } from '../../core/message.ts'
import { findHeader, type Header, noHeader, sheetFrom } from '../header.ts'
import { type IsKnown, notTabular, type ReadOptions, type Sheet, Unreadable } from '../sheet.ts'
import { Archive, damaged, unescaped } from './archive.ts'
import { readStyles } from './numbers.ts'
import { sheetRows, type Workbook } from './rows.ts'
import { SharedStrings } from './strings.ts'

/** The parts that list sheets and styles are kept in memory. */
const LARGEST_LIST = 32_000_000

type Options = ReadOptions & { readonly limits: { readonly unpackedBytes: number }; readonly isKnown: IsKnown }

interface Link {
  readonly id: string | undefined
  readonly type: string
  readonly part: string
}

interface Tab {
  readonly name: string
  readonly part: string
  readonly isHidden: boolean
}

function small(archive: Archive, part: string): string {
  if ((archive.sizeOf(part) ?? 0) > LARGEST_LIST) throw damaged()
  return part
}

/** The parts that one part refers to. `''` is the archive itself. */
async function linksOf(archive: Archive, from: string): Promise<Link[]> {
  const folder = posix.dirname(from)
  const list = posix.join(folder, '_rels', `${posix.basename(from)}.rels`)
  const links: Link[] = []
  if (archive.sizeOf(list) === undefined) throw notTabular()
  await archive.read(small(archive, list), {
    open(name, attributes) {
      if (name !== 'Relationship') return
      const { Id: id, Type: type = '', Target: target } = attributes()
      links.push({ id, type: posix.basename(type), part: posix.resolve('/', folder, unescaped(target)).slice(1) })
    },
  })
  return links
}

async function outlineOf(archive: Archive) {
  const main = (await linksOf(archive, '')).find(({ type }) => type === 'officeDocument')?.part
  if (!main?.endsWith('.xml')) throw notTabular()
  const links = await linksOf(archive, main)
  const parts = new Map(links.flatMap(({ id, type, part }) => (type === 'worksheet' ? [[id, part]] : [])))
  const tabs: Tab[] = []
  let epoch: 1900 | 1904 = 1900
  await archive.read(small(archive, main), {
    open(name, attributes) {
      const given = attributes()
      if (name === 'workbookPr' && ['1', 'true'].includes(given.date1904 ?? '')) epoch = 1904
      const id = name === 'sheet' && Object.entries(given).find(([key]) => key.endsWith(':id'))?.[1]
      const part = id && parts.get(id)
      if (!part) return
      parts.delete(id)
      tabs.push({ name: unescaped(given.name), part, isHidden: (given.state ?? 'visible') !== 'visible' })
    },
  })
  if (tabs.length === 0) throw notTabular()
  const partOf = (wanted: string): string | undefined => links.find(({ type }) => type === wanted)?.part
  return { tabs, epoch, styles: partOf('styles'), strings: partOf('sharedStrings') }
}

/** The sheet that is asked for, or else the one visible sheet with the most expected headers. */
async function chooseSheet(workbook: Workbook, tabs: readonly Tab[], options: Options): Promise<Sheet> {
  const { sheet: wanted, headerRow, isKnown } = options
  const sheets = tabs.map(({ name }) => name)
  const undecided = (names: readonly string[]): Unreadable =>
    new Unreadable(message('Choose one of the sheets: {names}.', { names: names.join(', ') }), {
      option: 'sheet',
      sheets,
    })
  const offered = tabs.filter(({ name, isHidden }) =>
    wanted === undefined ? !isHidden : name.trim().toLowerCase() === wanted.trim().toLowerCase(),
  )
  if (offered.length === 0) throw undecided(sheets)

  const filled: (Tab & { header: Header })[] = []
  for (const tab of offered) {
    const header = await findHeader(sheetRows(workbook, tab.part), isKnown, headerRow)
    if (header) filled.push({ ...tab, header })
  }
  const most = Math.max(...filled.map(({ header }) => header.known))
  const best = filled.filter(({ header }) => header.known === most)
  if (best.length > 1) throw undecided(best.map(({ name }) => name))
  if (!best[0]) throw noHeader(headerRow, sheets)
  const { name, part, header } = best[0]
  const notes = filled.length > 1 ? [message('Of several sheets, only "{name}" is read.', { name })] : []
  let isNoted = false
  function noteMerged(range: string): void {
    const lastRow = Number(/^[A-Z]{1,3}\d{1,7}:[A-Z]{1,3}(\d{1,7})$/.exec(range)?.[1] ?? 0)
    if (isNoted || lastRow <= header.row.number) return
    isNoted = true
    notes.push(message('Of merged cells such as {range}, all but the first are read as empty.', { range }))
  }
  return sheetFrom(header, { type: 'xlsx', sheet: name, sheets }, () => sheetRows(workbook, part, noteMerged), notes)
}

/** `folder` is for temporary files. */
export async function withWorkbook<T>(
  path: string,
  folder: string,
  options: Options,
  work: (sheet: Sheet) => Promise<T>,
): Promise<T> {
  const archive = await Archive.open(path, options.limits.unpackedBytes)
  let strings: SharedStrings | undefined
  try {
    const outline = await outlineOf(archive)
    const styles = outline.styles ? await readStyles(archive, small(archive, outline.styles)) : []
    strings = new SharedStrings(folder)
    if (outline.strings && archive.sizeOf(outline.strings)) await strings.load(archive, outline.strings)
    return await work(await chooseSheet({ archive, strings, styles, epoch: outline.epoch }, outline.tabs, options))
  } finally {
    strings?.close()
    archive.close()
  }
}
