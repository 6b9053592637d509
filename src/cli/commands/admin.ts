import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buildModels } from '../../migrate/inspect/build.ts'
import { BareApp, INSPECTED } from '../admin/bare-app.ts'
import { owner } from '../admin/owner.ts'
import { command } from '../command.ts'
import { inspectUrl } from '../inspect-url.ts'
import { listenOptions, stopRequested } from '../serve.ts'

export default command({
  details: 'It needs no project, listens on loopback and adds no table. URL may also be the path of a SQLite file.',
  args: ['URL'],
  flags: {
    write: { help: 'Allow changes. Without it, the connection is read-only' },
    table: { value: 'NAME', repeats: true, help: 'Only this table or view' },
    port: { value: 'NUMBER', help: 'The port to listen on. Default: any that is free' },
  },
  async run({ write, table, port = '0' }, typed = '') {
    const listening = listenOptions({ port, host: '127.0.0.1' })
    const { plans, connections } = await inspectUrl(typed, INSPECTED, { tables: table })
    const { settings } = connections.get(INSPECTED)
    const { module, signInPath, token } = owner(write)
    const root = mkdtempSync(join(tmpdir(), 'purlin-admin-'))
    const app = new BareApp({ root, settings, mayWrite: write, models: buildModels(plans), owner: module })
    try {
      const origin = await app.listen(listening)
      const stopped = stopRequested()
      console.log(`Serving at ${origin} ${write ? 'to read and write' : 'to read. Add --write to allow changes'}.`)
      console.log(`Sign in, once: ${origin}${signInPath}`)
      console.log(`The API is at ${origin}/api, with the header Authorization: Bearer ${token}`)
      await stopped
    } finally {
      await app.close().finally(() => rmSync(root, { recursive: true, force: true }))
    }
  },
})
