import type { App } from '../../app/app.ts'
import { inEnglish } from '../../core/message.ts'
import { kebabCase } from '../../core/names.ts'
import { suggest } from '../../core/suggest.ts'
import { importFile, previewImport } from '../../importer/import.ts'
import type { ImportOptions } from '../../importer/options.ts'
import { loosely } from '../../importer/reader.ts'
import { describeProblem, ImportFailed, type ImportReport, MOST_PROBLEMS } from '../../importer/report.ts'
import type { Db } from '../../model/db.ts'
import type { AnyModel } from '../../model/model.ts'
import { command, usageError } from '../command.ts'
import { withApp } from '../load-app.ts'
import { columns } from '../terminal.ts'

const FLAGS_FOR: Readonly<Record<string, string>> = {
  columns: '--map or --ignore',
  limits: '--max-size, --max-unpacked or --max-rows',
}

function modelNamed(app: App, name: string): AnyModel {
  const all = app.db.describeAll()
  const found = all.find((info) => info.name === name) ?? all.find((info) => loosely(info.name) === loosely(name))
  if (found) return found.model
  throw usageError(
    `The app has no model "${name}".`,
    suggest(
      name,
      all.map((info) => info.name),
    ),
  )
}

/** A user is named by their id, or by any text that singles one out. */
async function dbOf(app: App, who: string | undefined): Promise<Db> {
  if (who === undefined) return app.db
  const { accounts } = app
  const info = accounts.models?.user && app.db.describe(accounts.models.user)
  const names = info?.uniques.flatMap((set) => (set.length === 1 ? set : [])) ?? []
  const tests = names.flatMap((name): object | [] =>
    info?.field(name).field.kind.column.type === 'text' ? { [name]: { in: [who, who.toLowerCase()] } } : [],
  )
  const id = /^\d{1,15}$/.test(who) ? Number(who) : (await info?.rows.where({ OR: tests }).first())?.id
  const user = typeof id === 'number' && (await accounts.find(id, app))
  if (user) return app.dbAs(user)
  throw usageError(`There is no user "${who}" who may act.`, 'Give --as the email address or the id of one.')
}

function numberIn(flag: string, text: string | undefined, unit = 1): number | undefined {
  if (text === undefined) return undefined
  if (Number(text) > 0) return Math.ceil(Number(text) * unit)
  throw usageError(`--${flag} cannot be "${text}".`, 'Give a number above zero.')
}

function mappingOf(pairs: readonly string[], ignored: readonly string[]): ImportOptions['columns'] {
  const mapped = pairs.map((pair) => {
    const [, header, name] = /^(.+)=([^=]+)$/s.exec(pair) ?? []
    if (header && name) return [header, name]
    throw usageError(`--map cannot be "${pair}".`, 'Write it like --map "Item no.=sku".')
  })
  return Object.fromEntries([...mapped, ...ignored.map((header) => [header, null])])
}

/** What a file holds must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ')

function printPreview(report: ImportReport): void {
  if (report.columns.length === 0) return
  const targets = report.columns.map(({ letter, header, target }) => [
    letter,
    header,
    target ?? (target === null ? '(left out)' : '?'),
  ])
  const rows = report.sample.map(({ row, outcome, cells }) => [String(row), outcome, ...cells])
  const tables = [
    [['Column', 'Header', 'Field'], ...targets],
    rows.length > 0 ? [['Row', 'Outcome', ...report.columns.map(({ header }) => header)], ...rows] : [],
  ]
  for (const table of tables) if (table.length > 0) console.log(`${columns(table.map((row) => row.map(printable)))}\n`)
}

function printOutcome(report: ImportReport, isPreview: boolean, as: string | undefined): void {
  const { problems, notes, created, updated, unchanged } = report
  for (const note of notes) console.error(printable(inEnglish(note)))
  for (const problem of problems) {
    const flag = problem.option && (FLAGS_FOR[problem.option] ?? `--${kebabCase(problem.option)}`)
    console.error(printable(describeProblem(problem)) + (flag ? ` Use ${flag}.` : ''))
  }
  if (problems.length === MOST_PROBLEMS) console.error(`Reading stopped after ${MOST_PROBLEMS} problems.`)
  const counts = `${created} created, ${updated} updated, ${unchanged} unchanged`
  const who = as === undefined ? 'as the app' : `as ${as}`
  if (problems.length > 0) console.error('Nothing was imported.')
  else if (isPreview) console.log(`Nothing was stored. Imported ${who}, it would give: ${counts}.`)
  else console.log(`Imported ${who}: ${counts}.`)
}

export default command({
  args: ['MODEL', 'FILE'],
  details: [
    'It stores all rows or none. FILE may be - for standard input.',
    "It acts as the app itself, past every policy, unless --as names a user. Then that user's policies,",
    'language and time zone apply, and history names them.',
  ].join('\n'),
  flags: {
    as: { value: 'USER', help: 'Act as the user with this email address or id' },
    preview: { help: 'Show what would happen, and store nothing' },
    mode: { value: 'MODE', help: 'upsert (the default), insert or update' },
    by: { value: 'FIELDS', help: 'The unique fields to match rows by, with commas between. Default: the key' },
    map: { value: 'HEADER=FIELD', repeats: true, help: 'Where a column goes; #C names the third' },
    ignore: { value: 'HEADER', repeats: true, help: 'Leave a column out' },
    sheet: { value: 'NAME', help: 'The sheet of a workbook' },
    encoding: { value: 'NAME', help: 'The encoding of a CSV file, like windows-1250' },
    separator: { value: 'CHARACTER', help: 'What stands between the cells of a CSV file, or "tab"' },
    'header-row': { value: 'NUMBER', help: 'The row that names the columns' },
    'decimal-mark': { value: 'MARK', help: '. or ,' },
    'date-order': { value: 'ORDER', help: 'dmy or mdy' },
    century: { value: 'YEAR', help: '1900 or 2000, for years of two digits' },
    'time-zone': { value: 'ZONE', help: "Of times that name none. Default: the user's, or else the app's" },
    'keep-spaces': { help: 'Store texts exactly, without trimming or cleaning them' },
    'max-size': { value: 'MB', help: 'The largest file. Default: 500' },
    'max-unpacked': { value: 'MB', help: 'The largest workbook when unpacked. Default: 2000' },
    'max-rows': { value: 'NUMBER', help: 'The most rows. Default: 1048576' },
    progress: { help: 'Report progress even if no terminal is there' },
    json: { help: 'Print the report as JSON' },
  },
  run: (flags, name, path) =>
    withApp(async (app) => {
      const model = modelNamed(app, name)
      await app.migrations.assertApplied()
      const { isTTY } = process.stderr
      let shown = -1
      const options = {
        mode: flags.mode,
        by: flags.by?.split(',').map((one) => one.trim()),
        columns: mappingOf(flags.map, flags.ignore),
        sheet: flags.sheet,
        encoding: flags.encoding,
        separator: flags.separator?.replace(/^(?:tab|\\t)$/, '\t'),
        headerRow: numberIn('header-row', flags['header-row']),
        decimalMark: flags['decimal-mark'],
        dateOrder: flags['date-order'],
        century: numberIn('century', flags.century),
        timeZone: flags['time-zone'],
        keepSpaces: flags['keep-spaces'],
        limits: {
          bytes: numberIn('max-size', flags['max-size'], 1e6),
          unpackedBytes: numberIn('max-unpacked', flags['max-unpacked'], 1e6),
          rows: numberIn('max-rows', flags['max-rows']),
        },
        onProgress({ done, total }) {
          const percent = Math.floor((done / total) * 100)
          if (!(percent > shown && (isTTY || flags.progress))) return
          shown = percent
          process.stderr.write(`${done} of ${total} rows${isTTY ? '\r' : '\n'}`)
        },
      } as ImportOptions
      const holder = { db: await dbOf(app, flags.as) }
      const run = flags.preview ? previewImport : importFile
      const report = await run(holder, model, path === '-' ? process.stdin : path, options)
        .catch((error) => (error instanceof ImportFailed ? error.report : Promise.reject(error)))
        .finally(() => isTTY && process.stderr.clearLine(0))
      if (flags.json) {
        const problems = report.problems.map((problem) => ({ ...problem, message: inEnglish(problem.message) }))
        console.log(JSON.stringify({ ...report, problems, notes: report.notes.map(inEnglish) }, null, 2))
      } else {
        if (flags.preview) printPreview(report)
        printOutcome(report, flags.preview, flags.as)
      }
      return report.problems.length > 0 ? 1 : 0
    }),
})
