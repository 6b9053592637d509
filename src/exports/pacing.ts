import { setImmediate } from 'node:timers/promises'
import type { WorkContext } from '../work/context.ts'
import { type Host, hostOf } from '../work/host.ts'
import type { ExportDocument, ExportRow, ExportTable } from './document.ts'

const ROWS_PER_PAUSE = 500

/** Lets so many read at once, and the others in the order that they came. */
class Turns {
  readonly #waiting: (() => void)[] = []
  #free: number

  constructor(count: number) {
    this.#free = count
  }

  async take(): Promise<void> {
    if (this.#free > 0) this.#free--
    else await new Promise<void>((resume) => this.#waiting.push(resume))
  }

  giveBack(): void {
    const next = this.#waiting.shift()
    if (next) next()
    else this.#free++
  }
}

const turnsByApp = new WeakMap<Host, Turns>()

/** An export holds a connection throughout. Were they all held, neither a page nor its own relations could be loaded. */
function turnsOf(ctx: WorkContext): Turns {
  const host = hostOf(ctx)
  const smallestPool = Math.min(...host.database.connections.all().map(({ settings }) => settings.poolSize))
  const turns = turnsByApp.get(host) ?? new Turns(Math.max(1, Math.floor(smallestPool / 2)))
  turnsByApp.set(host, turns)
  return turns
}

/** The same document, read so that the rest of the app goes on. `check` is called now and then, and may throw. */
export function paced(ctx: WorkContext, document: ExportDocument, check?: () => void): ExportDocument {
  const turns = turnsOf(ctx)
  async function* rowsOf(table: ExportTable): AsyncGenerator<ExportRow> {
    await turns.take()
    try {
      check?.()
      let count = 0
      for await (const row of table.rows()) {
        yield row
        if (++count % ROWS_PER_PAUSE > 0) continue
        // SQLite gives its rows without ever waiting.
        await setImmediate()
        check?.()
      }
    } finally {
      turns.giveBack()
    }
  }
  const parts = document.parts.map((part) => {
    if (!('table' in part)) return part
    const { name, title, columns } = part.table
    return { table: { name, title, columns, count: () => part.table.count(), rows: () => rowsOf(part.table) } }
  })
  return { ...document, parts }
}
