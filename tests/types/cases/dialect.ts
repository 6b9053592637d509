import { DatabaseSync } from '@photostructure/sqlite'
import {
  type Dialect,
  type Driver,
  failure,
  type Lease,
  type Result,
  type Statement,
  sqlite,
  violation,
} from 'purlin/dialect'

// A database added from outside: a scheme and a driver of its own, and the grammar of its nearest relative.
// tests/sql/dialect.test.ts runs it.

function translate(error: unknown): Error {
  const [, table, column] = /^UNIQUE constraint failed: (\w+)\.(\w+)$/.exec((error as Error).message) ?? []
  return column ? violation('unique_violation', { table, columns: [column] }) : failure('statement_failed', error)
}

function openNotebook(): Driver {
  const database = new DatabaseSync(':memory:')
  let free = Promise.resolve()

  async function run({ text, values }: Statement): Promise<Result> {
    try {
      const statement = database.prepare(text)
      const bound = values.map((value) => (typeof value === 'boolean' ? Number(value) : value))
      const columns = statement.columns().map(({ name }) => ({ name }))
      if (columns.length === 0)
        return { rows: [], affected: Number(statement.run(...bound).changes), columns: () => [] }
      statement.setReturnArrays(true)
      const rows = statement.all(...bound) as unknown[][]
      return { rows, affected: rows.length, columns: () => columns }
    } catch (error) {
      throw translate(error)
    }
  }

  function lease(): Promise<Lease> {
    return new Promise((grant) => {
      free = free.then(() => new Promise((release) => grant({ run, release: () => release() })))
    })
  }

  async function runAlone(statement: Statement): Promise<Result> {
    const { release } = await lease()
    return run(statement).finally(() => release(false))
  }

  return {
    lease,
    run: runAlone,
    async *stream(statement) {
      yield await runAlone(statement)
    },
    close: async () => database.close(),
  }
}

export const notebook: Dialect = {
  ...sqlite,
  schemes: ['notebook'],
  grammar: { ...sqlite.grammar, name: 'notebook', quote: (name) => `[${name}]` },
  connect: async () => openNotebook(),
  scratch: async (_settings, name) => ({ url: `notebook:${name}`, drop: async () => {} }),
}
