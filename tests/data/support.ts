import { sharedApp } from '../support/databases.ts'

/** A shared app, and `sent(work)`, which gives the text of each statement that `work` caused. */
export function loggedApp(url, options) {
  let statements
  const app = sharedApp({ ...options, database: { url, log: ({ sql }) => statements?.push(sql) } })
  async function sent(work) {
    statements = []
    await work()
    const all = statements
    statements = undefined
    return all
  }
  return { app, sent }
}

/** The error that a call throws or rejects with. */
export async function failure(work) {
  try {
    await (typeof work === 'function' ? work() : work)
  } catch (error) {
    return error
  }
  throw new Error('An error was expected, but the call succeeded.')
}

/** One property of each row, of a list or of a query. */
export async function each(name, rows) {
  return (Array.isArray(rows) ? rows : await rows.all()).map((row) => row[name])
}

export async function collect(stream) {
  const rows = []
  for await (const row of stream) rows.push(row)
  return rows
}

/** Runs `work` with the process in another time zone. */
export async function inTimeZone(zone, work) {
  const before = process.env.TZ
  process.env.TZ = zone
  try {
    return await work()
  } finally {
    if (before === undefined) delete process.env.TZ
    else process.env.TZ = before
  }
}
