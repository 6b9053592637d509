import type { ConnectionSettings } from '../settings.ts'
import { databaseFile } from './driver.ts'
import { Handle } from './handle.ts'
import { loadSqlite } from './library.ts'

/** One read transaction makes the copy, so it shows a single moment, and under WAL no writer waits for it. */
export async function backUp(settings: ConnectionSettings, copy: string): Promise<string[]> {
  const library = await loadSqlite()
  async function read(file: string, text: string, ...values: string[]): Promise<unknown[]> {
    const handle = new Handle(library, file, settings.lockTimeoutMs, true)
    try {
      return (await handle.run({ text, values })).rows.flat()
    } finally {
      handle.close()
    }
  }
  await read(databaseFile(settings), 'vacuum into ?', copy)
  return (await read(copy, 'pragma integrity_check(5)')).map(String).filter((finding) => finding !== 'ok')
}
