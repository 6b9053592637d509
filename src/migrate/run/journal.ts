import { canonical, shapeOf, type TableLayout } from '../layout.ts'
import type { Session } from '../session.ts'
import type { Step } from '../steps/types.ts'
import { Rows } from './rows.ts'

/** How far a step got on a database that cannot roll it back. */
export interface Inside {
  readonly direction: 'up' | 'down'
  /** How many of the step's actions are behind it. */
  readonly actions: number
  /** The next statement was sent, and nobody saw whether it worked. */
  readonly inDoubt: boolean
}

/** What a database remembers of one migration. */
export interface Entry {
  readonly module: string | undefined
  readonly name: string
  readonly checksum: string
  /** As they were when they ran, so that the tables are known even if the file has changed or gone. */
  readonly steps: readonly Step[]
  /** How many of them are in effect. */
  readonly done: number
  readonly inside: Inside | undefined
  readonly appliedAt: Date
}

/** An entry with its place in the order in which migrations were applied. */
export interface StoredEntry extends Entry {
  readonly id: number
}

// Every database that was ever migrated has this table, and nothing migrates it. It must stay readable as it is.
const JOURNAL: TableLayout = {
  name: 'purlin_migrations',
  model: 'purlin_migrations',
  columns: [
    { name: 'id', type: 'integer' },
    { name: 'module', type: 'text', max: 255 },
    { name: 'name', type: 'text', max: 255 },
    { name: 'checksum', type: 'text', max: 64 },
    { name: 'steps', type: 'text' },
    { name: 'done', type: 'integer' },
    { name: 'inside', type: 'json', optional: true },
    { name: 'applied_at', type: 'instant' },
  ],
  key: ['id'],
  increment: true,
  indexes: [{ columns: ['module', 'name'], unique: true }],
  foreignKeys: [],
}

const TENANT_MARK = '@'

export function isComplete({ steps, done, inside }: Entry): boolean {
  return done === steps.length && !inside
}

/** The record that one database keeps of its migrations. */
export class Journal {
  readonly #session: Session
  readonly #rows: Rows

  constructor(session: Session) {
    this.#session = session
    this.#rows = new Rows(session, JOURNAL)
  }

  /** The oldest first, without those of other apps in the same database. */
  async read(): Promise<StoredEntry[]> {
    const entries: StoredEntry[] = []
    if (!(await this.#exists())) return entries
    for await (const row of this.#rows.read()) {
      const [module = ''] = (row.module as string).split(TENANT_MARK)
      if (row.module !== this.#ownerOf(module)) continue
      entries.push({
        id: row.id as number,
        module: module || undefined,
        name: row.name as string,
        checksum: row.checksum as string,
        steps: JSON.parse(row.steps as string),
        done: row.done as number,
        inside: (row.inside as Inside | null) ?? undefined,
        appliedAt: row.applied_at as Date,
      })
    }
    return entries
  }

  /** Adds an entry, or replaces the one with its `id`. */
  async write(entry: Entry & { readonly id?: number }): Promise<StoredEntry> {
    const { id, module = '', name, checksum, steps, done, inside = null, appliedAt } = entry
    const values = {
      module: this.#ownerOf(module),
      name,
      checksum,
      steps: canonical(steps),
      done,
      inside,
      applied_at: appliedAt,
    }
    if (id !== undefined) {
      await this.#rows.update({ id }, values)
      return { ...entry, id }
    }
    const { run, connection } = this.#session
    if (!(await this.#exists())) {
      const shape = shapeOf(JOURNAL, new Map(), connection.settings.tablePrefix)
      for (const statement of connection.dialect.ddl.createTable(shape)) await run(statement)
    }
    return { ...entry, id: Number((await this.#rows.insert(values)).id) }
  }

  advance({ id }: StoredEntry, done: number, inside: Inside | undefined): Promise<void> {
    return this.#rows.update({ id }, { done, inside: inside ?? null })
  }

  remove({ id }: StoredEntry): Promise<void> {
    return this.#rows.delete({ id })
  }

  /** What the column `module` holds for this app's migrations of a module, or for its own. */
  #ownerOf(module: string): string {
    const { tenant, isMember, name } = this.#session.connection
    // The same database may be a connection of its own too.
    if (isMember) return module + TENANT_MARK + TENANT_MARK + name
    return tenant && module !== tenant.sharedModule ? module + TENANT_MARK + tenant.name : module
  }

  async #exists(): Promise<boolean> {
    const { dialect, settings } = this.#session.connection
    return (await this.#session.run(dialect.ddl.findTable(settings.tablePrefix + JOURNAL.name))).rows.length > 0
  }
}
