import { XML_DECLARATION, xmlAttributes } from '../markup.ts'

export const SPREADSHEET = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main'

/** Formats that a workbook names by number. A spreadsheet shows these dates as its user's country writes them. */
export const BUILT_IN = { general: 0, date: 14, time: 21, dateTime: 22, duration: 46, text: 49 } as const

/** One of `BUILT_IN`, or a pattern such as `#,##0.00`. */
export type NumberFormat = number | string
export type Alignment = 'left' | 'center' | 'right' | undefined

const FIRST_OWN_FORMAT = 164

const FIXED =
  '<fonts count="2"><font><sz val="11"/><name val="Calibri"/><family val="2"/></font>' +
  '<font><b/><sz val="11"/><name val="Calibri"/><family val="2"/></font></fonts>' +
  '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>' +
  '<fill><patternFill patternType="solid"><fgColor rgb="FFEDEFF1"/></patternFill></fill></fills>' +
  '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>' +
  '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'

/** The looks that a workbook's cells have asked for. */
export class Styles {
  readonly #patterns: string[] = []
  readonly #styles: string[] = []

  constructor() {
    // The first is that of every cell that names none.
    this.of(BUILT_IN.general)
  }

  /** The number by which a cell names this look. */
  of(format: NumberFormat, horizontal?: Alignment, isHeader = false): number {
    const id = typeof format === 'number' ? format : FIRST_OWN_FORMAT + placeIn(this.#patterns, format)
    // It keeps a number from the text beside it, and a header from under its filter's button.
    const indent = horizontal === 'right' ? (isHeader ? '2' : '1') : undefined
    return placeIn(
      this.#styles,
      `<xf numFmtId="${id}" fontId="${isHeader ? 1 : 0}" fillId="${isHeader ? 2 : 0}" borderId="0" xfId="0"` +
        ' applyNumberFormat="1" applyFont="1" applyFill="1" applyAlignment="1">' +
        `<alignment${xmlAttributes({ horizontal, vertical: 'top', indent })}/></xf>`,
    )
  }

  toXml(): string {
    const formats = this.#patterns.map(
      (formatCode, at) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + at}"${xmlAttributes({ formatCode })}/>`,
    )
    return (
      `${XML_DECLARATION}<styleSheet xmlns="${SPREADSHEET}">` +
      (formats.length > 0 ? `<numFmts count="${formats.length}">${formats.join('')}</numFmts>` : '') +
      `${FIXED}<cellXfs count="${this.#styles.length}">${this.#styles.join('')}</cellXfs>` +
      '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )
  }
}

function placeIn(list: string[], item: string): number {
  return list.includes(item) ? list.indexOf(item) : list.push(item) - 1
}
