import type { ClientBase, Connection, FieldDef, Submittable } from 'pg'
import type { Result } from '../driver.ts'

/** A statement's text, and the name under which connections keep it parsed and planned. */
export interface Source {
  readonly text: string
  readonly name: string | undefined
}

export type Values = readonly unknown[]

type Parser = (text: string) => unknown

function asParameter(value: unknown): string | Buffer | null {
  if (value === null || typeof value === 'string') return value
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length)
  return Array.isArray(value) ? `{${value.map(asArrayItem).join()}}` : String(value)
}

function asArrayItem(item: unknown): string {
  if (typeof item === 'number') return String(item)
  const parameter = asParameter(item)
  if (parameter === null) return 'NULL'
  return typeof parameter === 'string'
    ? `"${parameter.replace(/["\\]/g, '\\$&')}"`
    : `"\\\\x${parameter.toString('hex')}"`
}

/** What a statement gives. The server refuses to run a named one whose columns have changed since it was parsed. */
interface Description {
  readonly parsers: readonly Parser[]
  readonly columns: Result['columns']
}

const NO_COLUMNS: Description = { parsers: [], columns: () => [] }

function describe(fields: readonly FieldDef[], { parserOf }: Session): Description {
  return {
    parsers: fields.map(({ dataTypeID }) => parserOf(dataTypeID)),
    columns: () => fields.map(({ name }) => ({ name })),
  }
}

/** One of pg's connections, with the named statements that it has parsed. */
export class Session {
  readonly parserOf: (oid: number) => Parser
  readonly described = new Map<string, Description>()
  readonly #client: ClientBase

  constructor(client: ClientBase, parserOf: (oid: number) => Parser) {
    this.#client = client
    this.parserOf = parserOf
  }

  /** Runs a statement once for each list of values, in one round trip. If one run fails, the whole does. */
  run(source: Source, runs: readonly Values[]): Promise<Result[]> {
    return new Promise((resolve, reject) => void this.#client.query(new Exchange(this, source, runs, resolve, reject)))
  }
}

/** What pg calls a submittable. It speaks the extended protocol, which refuses a second statement in the same text. */
class Exchange implements Submittable {
  readonly #session: Session
  readonly #source: Source
  readonly #runs: readonly Values[]
  readonly #resolve: (results: Result[]) => void
  readonly handleError: (error: unknown) => void
  readonly #results: Result[] = []
  #description = NO_COLUMNS
  #rows: unknown[][] = []

  constructor(
    session: Session,
    source: Source,
    runs: readonly Values[],
    resolve: (results: Result[]) => void,
    reject: (error: unknown) => void,
  ) {
    this.#session = session
    this.#source = source
    this.#runs = runs
    this.#resolve = resolve
    this.handleError = reject
  }

  submit(connection: Connection): void {
    const { text, name = '' } = this.#source
    const known = this.#session.described.get(name)
    connection.stream.cork()
    if (known) this.#description = known
    else {
      // An earlier run may have failed after it was parsed.
      if (name) connection.close({ type: 'S', name }, true)
      connection.parse({ name, text, types: [] }, true)
    }
    for (const [at, values] of this.#runs.entries()) {
      connection.bind({ statement: name, values: values.map(asParameter) }, true)
      if (at === 0 && !known) connection.describe({ type: 'P' }, true)
      connection.execute(null, true)
    }
    connection.sync()
    connection.stream.uncork()
  }

  handleRowDescription({ fields }: { readonly fields: readonly FieldDef[] }): void {
    this.#description = describe(fields, this.#session)
  }

  handleDataRow({ fields }: { readonly fields: unknown[] }): void {
    const { parsers } = this.#description
    try {
      for (let at = 0; at < fields.length; at++)
        if (fields[at] !== null) fields[at] = (parsers[at] as Parser)(fields[at] as string)
      this.#rows.push(fields)
    } catch (error) {
      this.handleError(error)
    }
  }

  /** `text` is like `UPDATE 3`. */
  handleCommandComplete({ text }: { readonly text: string }): void {
    const affected = Number(text.slice(text.lastIndexOf(' ') + 1)) || 0
    this.#results.push({ rows: this.#rows, affected, columns: this.#description.columns })
    this.#rows = []
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete({ text: '' })
  }

  handleCopyInResponse(connection: Connection & { sendCopyFail(reason: string): void }): void {
    connection.sendCopyFail('No data was given to copy')
    // The server ignored the first one while it waited for data.
    connection.sync()
  }

  handleCopyData(): void {}

  handleReadyForQuery(): void {
    if (this.#source.name) this.#session.described.set(this.#source.name, this.#description)
    // An exchange can outlive the young generation, and would carry the rows with it: 50 MB more in a long stream.
    this.#resolve(this.#results.splice(0))
  }
}
