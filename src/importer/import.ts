import { Forbidden, NOT_ALLOWED } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { AnyModel } from '../model/model.ts'
import type { ModelInfo } from '../model/reflect/model-info.ts'
import { SeenKeys } from '../sql/dialects.ts'
import { type FileSource, withSheet } from '../tabular/open.ts'
import { columnLetter, type Sheet, Unreadable } from '../tabular/sheet.ts'
import type { HasDb } from '../work/context.ts'
import { hostOf, originOf } from '../work/host.ts'
import { Column } from './columns.ts'
import { Mapper, noColumn } from './mapping.ts'
import { checkOptions, type ImportOptions, OPTIONS, type PreviewOptions } from './options.ts'
import { pour } from './pour.ts'
import { readerOf } from './reader.ts'
import { ImportFailed, type ImportReport, MOST_PROBLEMS, type Tally } from './report.ts'
import { survey } from './survey.ts'
import { targetsOf } from './targets.ts'

/** Thrown to undo the transaction. */
const UNDO = Symbol('undo')

/**
 * Imports a CSV or XLSX file into a model, as the visitor: all of it, or else nothing, and then it throws `ImportFailed`.
 *
 * @example const { created, updated } = await importFile(ctx, Product, 'prices.xlsx', { by: ['sku'] })
 */
export async function importFile(
  holder: HasDb,
  model: AnyModel,
  file: FileSource,
  options: ImportOptions = {},
): Promise<ImportReport> {
  refuseUnknownOptions('importFile()', options, OPTIONS)
  const report = await attempt(holder, model, file, options, true)
  if (report.problems.length > 0) throw new ImportFailed(report)
  return report
}

/** Tells what `importFile` would do, and what is wrong with the file. It makes the same writes, and undoes them. */
export async function previewImport(
  holder: HasDb,
  model: AnyModel,
  file: FileSource,
  options: PreviewOptions = {},
): Promise<ImportReport> {
  refuseUnknownOptions('previewImport()', options, [...OPTIONS, 'first'])
  return attempt(holder, model, file, options, false)
}

async function assertAllowed({ rows, name }: ModelInfo, { mode }: ImportOptions): Promise<void> {
  const [creates, updates] = [
    mode !== 'update' && (await rows.may('create')),
    mode !== 'insert' && (await rows.may('update')),
  ]
  if (!creates && !updates) throw new Forbidden(`You are not allowed to import into "${name}".`, NOT_ALLOWED)
}

async function attempt(
  holder: HasDb,
  model: AnyModel,
  file: FileSource,
  options: PreviewOptions,
  keeps: boolean,
): Promise<ImportReport> {
  const limits = checkOptions(options)
  const reader = await readerOf(holder, options.timeZone)
  const info = holder.db.describe(model)
  await assertAllowed(info, options)
  const mapper = new Mapper(info, await targetsOf(info, reader, options.fields), reader, options)
  const counts = { total: 0, created: 0, updated: 0, unchanged: 0, targets: mapper.offered() }
  const tally: Tally = { ...counts, problems: [], notes: [], by: [], columns: [], sample: [], format: {} }

  async function read(sheet: Sheet): Promise<void> {
    tally.format = sheet.format
    const { columns, mapped, by, notes, ...mapping } = mapper.map(sheet.headers)
    const { total, examples, warnings, spellingOf } = await survey(sheet, mapped, options, limits.rows)
    // A letter past the end of the table would empty its field in every row.
    const absent = mapped.filter(({ header, index }) => !header && examples[index] === undefined)
    const problems = [...mapping.problems, ...absent.map(({ letter }) => noColumn(letter))]
    const width = Math.max(columns.length, examples.length)
    const unnamed = (at: number) => ({ letter: columnLetter(at), header: '', target: undefined })
    tally.columns = Array.from({ length: width }, (_, at) => ({
      ...(columns[at] ?? unnamed(at)),
      example: examples[at] ?? '',
    }))
    const hasTimes = mapped.some(({ target, index }) => target.field.kind.name === 'instant' && examples[index])
    const zone = message('Times without an offset are read in the time zone {timeZone}.', { timeZone: reader.timeZone })
    Object.assign(tally, {
      total,
      by,
      notes: [...sheet.notes, ...notes, ...warnings, ...(hasTimes ? [zone] : [])],
      problems: problems.slice(0, MOST_PROBLEMS),
    })
    if (problems.length > 0) return

    const plan = {
      info,
      by,
      mode: options.mode,
      columns: mapped.map((one) => new Column(one, info, reader, spellingOf(one))),
      showsCauses: hostOf(holder).app.mode !== 'production' || !originOf(holder),
      seen: await SeenKeys.open(),
    }
    async function write(): Promise<void> {
      await pour(sheet, plan, tally, options, reader.languages[0].t)
      if (!keeps || tally.problems.length > 0) throw UNDO
    }
    await holder.db.transaction(write, { connection: info.connection }).finally(() => plan.seen.close())
  }

  try {
    await withSheet(file, { ...options, limits, isKnown: (header) => mapper.isKnown(header) }, read)
  } catch (error) {
    if (error === UNDO) return tally
    if (!(error instanceof Unreadable)) throw error
    const { sheets = tally.format.sheets, ...where } = error.where
    tally.problems.push({ ...where, message: error.brief })
    if (sheets) tally.format = { ...tally.format, type: 'xlsx', sheets }
  }
  return tally
}
