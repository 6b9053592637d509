import { type Message, message } from '../core/message.ts'
import { nearestName, suggest } from '../core/suggest.ts'
import type { ModelInfo } from '../model/reflect/model-info.ts'
import { columnLetter, MOST_COLUMNS } from '../tabular/sheet.ts'
import { badOption, type ImportOptions } from './options.ts'
import { loosely, type Reader } from './reader.ts'
import type { ImportColumn, ImportProblem, ImportTarget } from './report.ts'
import { type Target, targetFinder } from './targets.ts'

/** A column that is read. */
export interface Mapped {
  readonly index: number
  readonly letter: string
  readonly header: string
  readonly target: Target
}

export interface Mapping {
  readonly columns: readonly Omit<ImportColumn, 'example'>[]
  readonly mapped: readonly Mapped[]
  readonly by: readonly string[]
  readonly problems: readonly ImportProblem[]
  readonly notes: readonly Message[]
}

/** Decides where each column of a file goes, and by which of them rows are matched. */
export class Mapper {
  readonly #info: ModelInfo
  readonly #targets: readonly Target[]
  readonly #reader: Reader
  readonly #options: ImportOptions
  readonly #find: (header: string) => Target | undefined
  /** What the options say, by the header or letter that they say it of. */
  readonly #chosen = new Map<string, Target | null>()

  constructor(info: ModelInfo, targets: readonly Target[], reader: Reader, options: ImportOptions) {
    this.#info = info
    this.#targets = targets
    this.#reader = reader
    this.#options = options
    this.#find = targetFinder(targets, reader)
    for (const [header, name] of Object.entries(options.columns ?? {}))
      this.#chosen.set(header, name === null ? null : this.#named(name))
    for (const name of options.fields ?? []) if (!info.relations.some((one) => one.name === name)) info.field(name)
  }

  #named(name: string): Target {
    const target = this.#find(name)
    if (target) return target
    const names = this.#targets.map((one) => one.name)
    throw badOption(`"${this.#info.name}" has no field "${name}" to import.`, suggest(name, names))
  }

  /** The keys of `columns` that mean this column, the most exact first. */
  #keysFor(header: string, letter?: string): string[] {
    const plain = loosely(header)
    const loose = [...this.#chosen.keys()].filter((key) => plain && !/^#[A-Z]+$/.test(key) && loosely(key) === plain)
    return [`#${letter}`, header, ...loose].filter((key) => this.#chosen.has(key))
  }

  /** The places for a column, as a person would choose among them. */
  offered(): ImportTarget[] {
    const { t } = this.#reader.languages[0]
    const { key, uniques } = this.#info
    return this.#targets.map((target) => ({
      name: target.name,
      label: target.labelIn(t),
      isRead: target.writes !== 'never' || uniques.flat().includes(target.name) || this.#isVersion(target, key),
    }))
  }

  isKnown(header: string): boolean {
    return this.#find(header) !== undefined || this.#keysFor(header).length > 0
  }

  map(headers: readonly string[]): Mapping {
    // A column without a header can be named by its letter.
    const letters = Array.from({ length: MOST_COLUMNS }, (_, index) => `#${columnLetter(index)}`)
    const width = Math.max(headers.length, letters.findLastIndex((letter) => this.#chosen.has(letter)) + 1)
    const { t } = this.#reader.languages[0]
    const problems: ImportProblem[] = []
    const unused = new Set(this.#chosen.keys())
    const placed: Mapped[] = []
    const captions = this.#captions(headers)
    const columns = Array.from({ length: width }, (_, index) => {
      const [header, letter] = [headers[index] ?? '', columnLetter(index)]
      for (const key of this.#keysFor(header, letter)) unused.delete(key)
      const target = captions.has(index) ? null : this.#targetOf(header, letter)
      const complain = (text: Message) => problems.push({ column: letter, header, message: text, option: 'columns' })
      const rival = target && placed.find((other) => overlap(other.target, target))
      if (rival)
        complain(message('Column {letter} goes to this field too. Leave one of them out.', { letter: rival.letter }))
      else if (target) placed.push({ index, letter, header, target })
      else if (target === undefined && header) complain(this.#unknown(header))
      return { letter, header, target: target ? target.name : target }
    })
    for (const header of unused) problems.push(noColumn(header))

    const by = this.#matching(placed, problems)
    const isRead = ({ target }: Mapped): boolean =>
      target.writes !== 'never' || by.includes(target.property) || this.#isVersion(target, by)
    const passed = placed.filter((one) => !isRead(one)).map(({ header, letter }) => header || letter)
    const notes =
      passed.length > 0
        ? [message('These columns cannot be written, and are left out: {names}.', { names: passed.join(', ') })]
        : []
    if (problems.length === 0 && !placed.some(isRead))
      problems.push({
        message: message('No column goes to a field of {name}.', { name: t(this.#info.label) }),
        option: 'columns',
      })
    return { columns, mapped: placed.filter(isRead), by, problems, notes: [...notes, ...captions.values()] }
  }

  #targetOf(header: string, letter: string): Target | null | undefined {
    const [key] = this.#keysFor(header, letter)
    return key === undefined ? this.#find(header) : this.#chosen.get(key)
  }

  /** An export has a relation's names beside its keys. The keys count; this gives a note for each column of names. */
  #captions(headers: readonly string[]): Map<number, Message> {
    const targets = headers.map((header, index) => this.#targetOf(header, columnLetter(index)))
    const notes = new Map<number, Message>()
    for (const [index, target] of targets.entries()) {
      const name = headers[index] as string
      if (!target || target.name !== target.relation?.name || this.#keysFor(name, columnLetter(index)).length > 0)
        continue
      const isKey = (other?: Target | null) =>
        other !== target && other?.property === target.property && other.via?.length === 0
      const key = headers[targets.findIndex(isKey)]
      if (key !== undefined)
        notes.set(
          index,
          message('"{name}" is left out, since "{key}" says the same. To go by names, leave out "{key}" instead.', {
            name,
            key,
          }),
        )
    }
    return notes
  }

  #isVersion({ name }: Target, by: readonly string[]): boolean {
    return name === 'version' && Boolean(this.#info.model.options.version) && by.length > 0
  }

  #unknown(header: string): Message {
    const { t } = this.#reader.languages[0]
    const name = nearestName(
      header,
      this.#targets.map((target) => target.labelIn(t)),
    )
    return name
      ? message('No field has this name. Did you mean "{name}"? Choose a field, or leave the column out.', { name })
      : message('No field has this name. Choose a field, or leave the column out.')
  }

  #matching(placed: readonly Mapped[], problems: ImportProblem[]): readonly string[] {
    const { mode = 'upsert', by: given = [] } = this.#options
    const { key } = this.#info
    if (mode === 'insert' && given.length > 0)
      throw badOption(
        'An import that only inserts matches no rows.',
        'Choose another mode, or name no fields to match by.',
      )
    if (mode === 'insert') return []
    const by = given.length > 0 ? given.map((one) => this.#named(one).property) : key
    if (given.length > 0) assertSinglesOut(this.#info, by)
    if (by.length > 0 && by.every((one) => placed.some(({ target }) => target.property === one))) return by
    if (given.length > 0 || mode === 'update') {
      const { t } = this.#reader.languages[0]
      const names = by.map((one) => t(this.#info.field(one).label)).join(', ') || t('Key')
      problems.push({
        message: message('To find the rows to update, the file needs: {names}.', { names }),
        option: 'by',
      })
    }
    return []
  }
}

export function assertSinglesOut({ uniques, name }: ModelInfo, by: readonly string[]): void {
  if (uniques.some((set) => set.length === by.length && set.every((one) => by.includes(one)))) return
  const choices = uniques.map((set) => set.join(',')).join(' or ')
  throw badOption(`${by.join(',')} does not single out a row of "${name}".`, choices && `Use ${choices}.`)
}

export function noColumn(header: string): ImportProblem {
  return { message: message('The file has no column "{header}".', { header }), option: 'columns' }
}

function overlap(one: Target, other: Target): boolean {
  return one.property === other.property && (!one.language || !other.language || one.language === other.language)
}
