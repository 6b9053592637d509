import type { Dialect, ScratchDatabase } from './dialect.ts'
import { urlOfDatabase } from './server.ts'
import type { ConnectionSettings } from './settings.ts'

/** A scratch database on a server that makes and removes one with a statement each. */
export async function scratchOnServer(
  connect: Dialect['connect'],
  settings: ConnectionSettings,
  { name, create, drop }: { name: string; create: string; drop: string },
): Promise<ScratchDatabase> {
  const run = async (text: string): Promise<void> => {
    const driver = await connect({ ...settings, statementTimeoutMs: 0 })
    await driver.run({ text, values: [] }, true).finally(() => driver.close())
  }
  await run(create)
  return { url: urlOfDatabase(settings, name), drop: () => run(drop) }
}
