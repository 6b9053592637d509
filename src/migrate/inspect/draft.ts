import { snakeCase } from '../../core/names.ts'
import type { DeleteRule } from '../../fields/relation.ts'
import type { ModelOptions } from '../../model/model.ts'
import type { FoundIndex } from '../../sql/catalog.ts'
import { overlongIndex, sameNames } from '../layout.ts'
import { fieldName, Names } from './names.ts'
import { type Call, ModelName, type ModelPlan, type Note } from './plan.ts'
import { readDefault } from './read-default.ts'
import { fieldOf } from './reading.ts'
import type { Survey, SurveyedColumn } from './survey.ts'

export interface DraftRef {
  readonly name: string
  /** In the order of the target's key. */
  readonly columns: readonly string[]
  readonly to: Draft
  readonly onDelete: DeleteRule
  /** Its columns are fields of their own, which it names with `by`. */
  readonly borrows: boolean
}

/** One table's model, as it is being put together. */
export class Draft {
  readonly name: string
  readonly survey: Survey
  readonly managed: boolean
  readonly names = new Names()
  readonly refs: DraftRef[] = []
  /** The relations that other tables hold. */
  readonly relations = new Map<string, readonly Call[]>()
  readonly #notes: Note[]
  readonly #fieldNames = new Map<string, string>()
  readonly #indexes: readonly FoundIndex[]

  constructor(name: string, survey: Survey, adopt: boolean, notes: Note[]) {
    const { found, key } = survey
    this.name = name
    this.survey = survey
    this.#notes = notes
    this.#indexes = this.#usableIndexes()
    const hasOwnKey = key.length > 0 && sameNames(key, found.key)
    this.managed = adopt && hasOwnKey && !this.#isOverlong(key)
    if (found.view) return
    const lack = found.key.length > 0 ? 'has a primary key that no model can have' : 'has no primary key'
    if (key.length === 0) this.note(`${lack}, so its model is read-only and unmanaged.`)
    else if (!hasOwnKey) this.note(`${lack}. Its model uses (${key.join(', ')}), and is unmanaged.`)
    else if (adopt && !this.managed) this.note('has a key too long for migrations, so its model is unmanaged.')
  }

  note(text: string, column?: string): void {
    this.#notes.push({ place: [this.survey.found.name, column].filter(Boolean).join('.'), text })
  }

  column(name: string): SurveyedColumn | undefined {
    return this.survey.columns.find((column) => column.name === name)
  }

  /** Whether no two rows can have the same values in these columns. */
  isUnique(columns: readonly string[]): boolean {
    const sets = [this.survey.key, ...this.#indexes.flatMap((index) => (index.unique ? [index.columns] : []))]
    return sets.some((set) => set.length > 0 && set.every((name) => columns.includes(name)))
  }

  /** Names the fields that are no refs. They go before the relations, which have more names to choose from. */
  nameColumns(): void {
    const { key, columns } = this.survey
    const isId = (name: string): boolean =>
      sameNames(key, [name]) &&
      (this.#isNumbered || snakeCase(name).replaceAll('_', '') === `${this.name.toLowerCase()}id`)
    for (const { name } of columns.toSorted((a, b) => Number(isId(b.name)) - Number(isId(a.name)))) {
      this.#fieldNames.set(name, this.#refOn(name)?.name ?? this.names.take([isId(name) ? 'id' : fieldName(name)]))
    }
  }

  toPlan(table: string, connection: string | undefined): ModelPlan {
    const { found, key, columns } = this.survey
    const fields = new Map(columns.map((column) => [this.#fieldsOf([column.name])[0] as string, this.#calls(column)]))
    const hasUsualId = this.#isNumbered && key[0] === 'id'
    if (hasUsualId) fields.delete('id')
    for (const ref of this.refs) if (ref.borrows) fields.set(ref.name, [this.#refCall(ref)])
    const groups = (unique: boolean): string[][] | undefined => {
      const wide = this.#indexes.filter((index) => index.unique === unique && index.columns.length > 1)
      return wide.length > 0 ? wide.map((index) => this.#fieldsOf(index.columns)) : undefined
    }
    const options: ModelOptions = {
      ...(table !== snakeCase(this.name) && { table }),
      ...(connection && { connection }),
      ...(!hasUsualId && { key: this.#isNumbered ? 'increment' : this.#fieldsOf(key) }),
      ...(groups(true) && { unique: groups(true) }),
      ...(groups(false) && { indexes: groups(false) }),
      ...((found.view || key.length === 0) && { readOnly: true }),
      ...(!this.managed && { managed: false }),
    }
    return { name: this.name, fields: new Map([...fields, ...this.relations]), options }
  }

  get #isNumbered(): boolean {
    const [first = '', second] = this.survey.key
    const column = this.column(first)
    return !second && column?.increment === true && column.reading.kind === 'integer' && !this.#refOn(first)
  }

  #fieldsOf(columns: readonly string[]): string[] {
    return columns.map((name) => this.#fieldNames.get(name) as string)
  }

  #refOn(column: string): DraftRef | undefined {
    return this.refs.find(({ borrows, columns }) => !borrows && columns[0] === column)
  }

  #refCall({ to, onDelete, borrows, columns }: DraftRef): Call {
    const options = { ...(borrows && { by: this.#fieldsOf(columns) }), ...(onDelete !== 'restrict' && { onDelete }) }
    return ['ref', new ModelName(to.name), ...(Object.keys(options).length > 0 ? [options] : [])]
  }

  #calls(column: SurveyedColumn): Call[] {
    const { name, reading } = column
    const ref = this.#refOn(name)
    const isKey = this.survey.key.includes(name)
    const isGenerated = column.generated || (column.increment && !isKey)
    const index = this.#indexes.find(({ columns }) => sameNames(columns, [name]))
    const fallback = column.default && !isGenerated ? readDefault(column.default, reading) : undefined
    if (column.default && fallback === undefined && !isGenerated)
      this.note(`has the default ${column.default.text}, which its model does not apply. Add .default().`, name)
    const calls: (Call | false | undefined)[] = [
      ref ? this.#refCall(ref) : [reading.kind, ...(reading.options ? [reading.options] : [])],
      column.optional && !isKey && ['optional'],
      fallback !== undefined && ['default', fallback],
      index?.unique ? ['unique'] : index && !ref && ['index'],
      isGenerated && ['generated'],
      snakeCase(`${this.#fieldsOf([name])[0]}${ref ? 'Id' : ''}`) !== name && ['column', name],
      reading.storedAs && ['storedAs', reading.storedAs],
    ]
    return calls.filter((call) => Array.isArray(call)) as Call[]
  }

  #isOverlong(key: readonly string[]): boolean {
    const columns = this.survey.columns.map(({ name, reading }) => ({ name, ...fieldOf(reading).kind.column }))
    return !!overlongIndex({ name: '', model: '', columns, key, increment: false, indexes: [], foreignKeys: [] })
  }

  /** One for each list of columns, the unique one if there are two. */
  #usableIndexes(): FoundIndex[] {
    const { found, key } = this.survey
    const usable: FoundIndex[] = []
    for (const index of found.indexes.toSorted((a, b) => Number(b.unique) - Number(a.unique))) {
      const { name, plain, columns } = index
      const isStored = (part: string): boolean =>
        !(this.column(part)?.generated ?? true) && !(this.column(part)?.increment && !key.includes(part))
      if (!plain || !columns.every(isStored) || new Set(columns).size < columns.length || this.#isOverlong(columns))
        this.note(`has the index ${name}, which a model cannot declare. It stays in the database.`)
      else if (![key, ...usable.map((other) => other.columns)].some((other) => sameNames(other, columns)))
        usable.push(index)
    }
    return usable
  }
}
