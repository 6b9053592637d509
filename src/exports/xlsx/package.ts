import { NOT_IN_XML, XML_DECLARATION, xmlAttributes, xmlText } from '../markup.ts'
import { coded } from './cell.ts'
import { SPREADSHEET } from './styles.ts'

const SCHEMAS = 'http://schemas.openxmlformats.org'
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`
const MEDIA_TYPES = 'application/vnd.openxmlformats'
const LONGEST_NAME = 31

export const sheetPath = (index: number): string => `worksheets/sheet${index + 1}.xml`

/** Titles as Excel accepts them for sheets: short, different in any letter case, and without certain signs. */
export function sheetNames(titles: readonly string[]): string[] {
  // Excel keeps this name for itself.
  const taken = new Set(['history'])
  return titles.map((title) => {
    const allowed = title.replace(/[\p{Cc}\s\\/?*:[\]]+/gu, ' ')
    for (let count = 1; ; count++) {
      const suffix = count === 1 ? '' : ` (${count})`
      const start = allowed.slice(0, LONGEST_NAME - suffix.length).replace(NOT_IN_XML, '')
      const name = (start.replace(/^[' ]+|[' ]+$/g, '') || 'Sheet') + suffix
      if (taken.has(name.toLowerCase())) continue
      taken.add(name.toLowerCase())
      return name
    }
  })
}

export function contentTypes(sheets: number): string {
  const part = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="${MEDIA_TYPES}-officedocument.spreadsheetml.${type}+xml"/>`
  return (
    `${XML_DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
    `<Default Extension="rels" ContentType="${MEDIA_TYPES}-package.relationships+xml"/>` +
    `<Default Extension="xml" ContentType="application/xml"/>${part('workbook.xml', 'sheet.main')}` +
    `${Array.from({ length: sheets }, (_, at) => part(sheetPath(at), 'worksheet')).join('')}` +
    `${part('styles.xml', 'styles')}</Types>`
  )
}

/** The parts that one part refers to, as `rId1` and so on. */
export function relationships(links: readonly (readonly [type: string, path: string])[]): string {
  const listed = links.map(
    ([type, path], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  )
  return `${XML_DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${listed.join('')}</Relationships>`
}

export function workbook(
  sheets: readonly { readonly name: string; readonly end: readonly [string, number] }[],
): string {
  const listed = sheets.map(
    ({ name }, at) => `<sheet${xmlAttributes({ name: coded(name) })} sheetId="${at + 1}" r:id="rId${at + 1}"/>`,
  )
  // What the filter covers, and the header that each printed page repeats.
  const ranges = sheets.map(({ name, end }, at) => {
    const sheet = xmlText(`'${coded(name).replaceAll("'", "''")}'`)
    return (
      `<definedName name="_xlnm._FilterDatabase" localSheetId="${at}" hidden="1">${sheet}!$A$1:$${end.join('$')}</definedName>` +
      `<definedName name="_xlnm.Print_Titles" localSheetId="${at}">${sheet}!$1:$1</definedName>`
    )
  })
  return (
    `${XML_DECLARATION}<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews>` +
    `<sheets>${listed.join('')}</sheets><definedNames>${ranges.join('')}</definedNames></workbook>`
  )
}
