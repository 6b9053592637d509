import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { route } from 'purlin'
import { describe, expect, inject, test } from 'vitest'
import { exportFile, exportReply } from '../../src/exports/export.ts'
import { samplesOf } from '../charts/samples.ts'
import { appWith, recordingLogger, scratchFolders } from '../web/support.ts'
import { bytesOf, documentOf, tableOf } from './support.ts'

const folderWith = scratchFolders()
const times = (length, make) => Array.from({ length }, (_, index) => make(index))
const poppler = (program, input, ...options) =>
  execFileSync(program, options, { input, encoding: 'utf8', maxBuffer: 1e8 })
const pagesOf = (pdf) => poppler('pdftotext', pdf, '-layout', '-', '-').split('\f').slice(0, -1)
const squeezed = (text) => text.replace(/[\u202a-\u202e]/g, '').replace(/ +/g, ' ')

/** The words as they stand on the paper, whose letters are given from left to right. */
const wordsOf = (pdf) =>
  [
    ...poppler('pdftotext', pdf, '-bbox', '-', '-').matchAll(
      /xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</g,
    ),
  ].map(([, left, top, right, bottom, text]) => ({ text, left: +left, top: +top, right: +right, bottom: +bottom }))
const turned = (word) => [...word].reverse().join('')

async function download(document, options = {}, language = 'en') {
  const routes = [route('/', { get: (ctx) => exportReply(ctx, document, 'pdf') })]
  const app = await appWith({ routes, translations: { de: {}, he: {} }, ...options })
  return app.fetch('/', { headers: { 'accept-language': language } })
}
const pdfOf = (...given) => bytesOf(download(...given))
const ofTexts = (...texts) =>
  documentOf(
    tableOf(
      [{}],
      texts.map((text) => [text]),
    ),
  )

describe.skipIf(!inject('pdftotext'))('a PDF', () => {
  test('has its title and notes, and on each page the header and the page number', async () => {
    const columns = [{ label: 'Item' }, { label: 'Price', currency: 'EUR' }]
    const rows = times(100, (index) => [`Lamp ${index}`, `${index}.50`])
    const pdf = await pdfOf({ ...documentOf(tableOf(columns, rows, 'Lamps')), notes: ['Region: North'] })
    const pages = pagesOf(pdf).map(squeezed)
    expect(pages).toHaveLength(3)
    expect(pages[0]).toMatch(/^Sales\s+Region: North\s+Lamps\s+Item Price/)
    for (const [index, page] of pages.entries())
      expect(page).toMatch(new RegExp(`Item Price.*Sales Page ${index + 1} of 3`, 's'))
    expect(pages.join('').match(/Lamp \d+ \S+/g)).toEqual(rows.map(([item, price]) => `${item} €${price}`))
    expect(poppler('pdfinfo', pdf, '-')).toMatch(/Title: +Sales.*\(A4\)/s)
  })

  test('writes values as its reader does, and what does not suit a column as it is', async () => {
    const columns = [
      { currency: 'EUR' },
      { format: 'date' },
      { format: 'boolean' },
      { text: (value) => value.toUpperCase() },
      {},
    ]
    const rows = [
      ['1234.50', '2025-07-01', true, 'open', { id: 7n }],
      ['n/a', new Date(Number.NaN), null, null, '(x) Tj \\'],
    ]
    const [page] = pagesOf(await pdfOf(documentOf(tableOf(columns, rows)), {}, 'de')).map(squeezed)
    expect(page).toMatch(/1\.234,50\s€ 01\.07\.2025 Ja OPEN \{"id":"7"\}\s+n\/a \(x\) Tj \\\s+Sales Seite 1 von 1/)
  })

  test('labels rows of sums, on a line of their own where the first cell is taken', async () => {
    const rows = [
      ['Lamp', 2],
      { values: [null, 2], sums: { of: 'group', label: 'Lighting' } },
      { values: ['1 item', 2], sums: { of: 'all', label: 'In all' } },
    ]
    const [page] = pagesOf(await pdfOf(documentOf(tableOf([{}, { format: 'number' }], rows)))).map(squeezed)
    expect(page).toMatch(/Lamp 2\s+Lighting 2\s+In all\n ?1 item 2/)
  })

  test('continues a cell that is taller than a page, and breaks a word that is wider', async () => {
    const words = times(2000, (index) => `w${index}`)
    const pdf = await pdfOf(ofTexts(words.join(' '), 'z'.repeat(500), 'after'))
    const pages = pagesOf(pdf)
    expect(pages.length).toBeGreaterThan(1)
    for (const page of pages) expect(page).toContain('Column 0')
    expect(pages.join('').match(/w\d+|after/g)).toEqual([...words, 'after'])
    expect(pages.join('').match(/z/g)).toHaveLength(500)
    expect(wordsOf(pdf).filter(({ left, right, bottom }) => left < 39 || right > 556 || bottom > 822)).toEqual([])
  })

  test('turns the paper for a wide table, and continues a wider one in groups of columns', async () => {
    const wide = (count) => {
      const rows = ['Lamp', 'Desk'].map((item, row) => [
        item,
        ...times(count, (index) => 1_000_000 * (row + 1) + index),
      ])
      return pdfOf(documentOf(tableOf([{}, ...times(count, () => ({ format: 'number' }))], rows)))
    }
    const turnedOnly = await wide(11)
    expect(poppler('pdfinfo', turnedOnly, '-')).toContain('841.89 x 595.28')
    expect(pagesOf(turnedOnly)[0]).not.toContain('part 1')

    const text = squeezed(pagesOf(await wide(30)).join(''))
    expect(text.match(/part \d of \d/g)).toEqual(['part 1 of 3', 'part 2 of 3', 'part 3 of 3'])
    expect(text.match(/2 Desk 2,000/g)).toHaveLength(3)
    expect(text.match(/2,000,\d+/g)).toEqual(times(30, (index) => (2_000_000 + index).toLocaleString('en')))
  })

  test('says so of a table without rows, on the paper that is configured', async () => {
    const pdf = await pdfOf(ofTexts(), { config: { pdf: { paper: 'letter' } } })
    expect(pagesOf(pdf)[0]).toMatch(/Column 0\s+No data/)
    expect(poppler('pdfinfo', pdf, '-')).toContain('(letter)')
  })

  test('draws every kind of chart within the margins', async () => {
    const charts = ['line', 'bar', 'stackedBar', 'pie'].flatMap(samplesOf)
    const pdf = await pdfOf({ title: 'Charts', notes: [], parts: charts.map((chart) => ({ chart })) })
    const text = squeezed(pagesOf(pdf).join(''))
    expect(text.match(/Regions/g)).toHaveLength(4)
    for (const part of ['North South Overseas', '€1,500', 'USA $523.06 34.1%']) expect(text).toContain(part)
    expect(wordsOf(pdf).filter(({ left, right, bottom }) => left < 39 || right > 557 || bottom > 822)).toEqual([])
    // The first colour of the palette.
    const picture = execFileSync('pdftoppm', ['-r', '40', '-l', '1', '-'], {
      input: await pdfOf({ title: '', notes: [], parts: [{ chart: samplesOf('bar')[2] }] }),
    })
    expect(picture.includes(Buffer.from('0072b2'.repeat(5), 'hex'))).toBe(true)
  })

  test('embeds a font for Latin, Greek and Cyrillic, and leaves out what is unseen', async () => {
    const pdf = await pdfOf(ofTexts('Łódź, Київ, Αθήνα, Vie\u0323\u0302t', 'one\ttwo\u0000three\u200b\r\nfour ❤\ufe0f'))
    expect(squeezed(pagesOf(pdf)[0])).toMatch(/Łódź, Київ, Αθήνα, Việt\s+one two three\n ?four ❤\n/)
    const fonts = poppler('pdffonts', pdf, '-').trim().split('\n').slice(2)
    expect(fonts).toEqual(times(2, () => expect.stringMatching(/DejaVu.* yes yes yes/)))
  })

  test('takes from a configured font what its own lacks', async () => {
    const font = readFileSync(createRequire(import.meta.url).resolve('dejavu-fonts-ttf/ttf/DejaVuMathTeXGyre.ttf'))
    const document = { ...ofTexts('Set 𝒜 and 𝒞'), title: 'Of 𝒜' }
    expect((await download(document)).status).toBe(422)
    const options = { root: folderWith({ 'fonts/math.ttf': font }), config: { pdf: { fonts: ['fonts/math.ttf'] } } }
    expect(squeezed(pagesOf(await pdfOf(document, options))[0])).toMatch(/Of 𝒜.*Set 𝒜 and 𝒞/s)
  })

  test.each([
    ['Ship to شارع النيل 25 today', ['Ship', 'to', '25', turned('النيل'), turned('شارع'), 'today']],
    ['שלום (עולם) 25 Tel Aviv', ['Tel', 'Aviv', '25', `(${turned('עולם')})`, turned('שלום')]],
    ['السلام عليكم', [turned('عليكم'), turned('السلام')]],
  ])('orders "%s" as a browser does', async (text, expected) => {
    const words = wordsOf(await pdfOf(ofTexts(text)))
    const { top } = words.find((word) => word.text === expected[0])
    const line = words.filter((word) => Math.abs(word.top - top) < 2).sort((one, other) => one.left - other.left)
    expect(line.map((word) => word.text)).toEqual(expected)
  })

  test('joins Arabic letters', async () => {
    const [alone, joined] = wordsOf(await pdfOf(ofTexts('ب', 'بببببب')))
      .filter(({ text }) => text.includes('ب'))
      .map(({ left, right }) => right - left)
    // Between two others, this letter is a third as wide as it is alone.
    expect(joined).toBeLessThan(3 * alone)
  })

  test('starts at the right for a reader who does', async () => {
    const words = wordsOf(await pdfOf(documentOf(tableOf([{}, {}], [['first', 'second']])), {}, 'he'))
    const [first, second] = ['first', 'second'].map((text) => words.find((word) => word.text === text))
    expect(first.right).toBeCloseTo(550, -1)
    expect(second.right).toBeLessThan(first.left)
  })

  test('is given a page at a time, from rows that are read once', async () => {
    const table = tableOf(
      [{}],
      times(200, (index) => [`Row ${index}`]),
    )
    let readings = 0
    const rows = () => (readings++ === 0 ? table.rows() : [])
    const pieces = []
    async function get(ctx) {
      for await (const piece of (await exportFile(ctx, documentOf({ ...table, rows }), 'pdf')).content)
        pieces.push(piece)
      return 'Done'
    }
    await (await appWith({ routes: [route('/', { get })] })).fetch('/')
    const pages = pagesOf(Buffer.concat(pieces))
    expect(pages.at(-1)).toContain('Row 199')
    expect(pieces.length).toBeGreaterThan(pages.length)
    expect(readings).toBe(1)
  })
})

describe('before the download begins, a PDF refuses', () => {
  async function refusal(...given) {
    const response = await download(...given)
    expect([response.status, response.headers.get('content-disposition')]).toEqual([422, null])
    return response.text()
  }
  const chart = { type: 'bar', title: 'Cities', labels: ['大阪'], series: [{ label: 'Sales', values: [1] }] }

  test.each([
    ['the last row', ofTexts(...times(300, String), 'Łódź, Київ, Αθήνα, 大阪')],
    ['a header', documentOf(tableOf([{ label: '大阪' }], []))],
    ['a note', { ...ofTexts(), notes: ['大阪'] }],
    ['a label of sums', documentOf(tableOf([{}], [{ values: [null], sums: { of: 'all', label: '大阪' } }]))],
    ['a chart', { title: 'Sales', notes: [], parts: [{ chart }] }],
  ])('characters without a font in %s', async (_place, document) => {
    expect(await refusal(document)).toContain('no font for these characters: 大 (U+5927), 阪 (U+962A).')
  })

  test('in the language of the reader, naming twenty characters', async () => {
    const text = await refusal(ofTexts(String.fromCodePoint(...times(30, (index) => 0x4e00 + index))), {}, 'de')
    expect(text).toMatch(/fehlt eine Schrift für diese Zeichen: 一 \(U\+4E00\), .*\(U\+4E13\), …/)
  })

  test('too many rows, without reading one', async () => {
    const table = { ...tableOf([{}], []), count: async () => 25_001, rows: () => expect.unreachable() }
    expect(await refusal(documentOf(table, table))).toContain('at most 50,000 rows')
  })

  test('rows that came after the count, and too much text', async () => {
    const grown = {
      ...tableOf(
        [{}],
        times(50_001, () => [null]),
      ),
      count: async () => 1,
    }
    expect(await refusal(documentOf(grown))).toContain('at most 50,000 rows')
    expect(await refusal(ofTexts('x'.repeat(5_000_001)))).toContain('at most 5,000,000 characters')
  })

  test.each(['missing.ttf', 'notes.ttf'])('the font %s, which it cannot use', async (name) => {
    const logger = recordingLogger()
    const options = { logger, root: folderWith({ 'notes.ttf': 'Not a font' }), config: { pdf: { boldFonts: [name] } } }
    expect((await download(ofTexts('Lamp'), options)).status).toBe(500)
    expect(logger.lines.find(({ level }) => level === 'error').err.message).toContain(`${name} cannot be used`)
  })
})
