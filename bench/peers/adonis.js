// AdonisJS 6 with Lucid and Edge, and no middleware. It is set up in one file, in place of the starter kit's dozen.
import 'reflect-metadata'
import { createServer } from 'node:http'
import { Ignitor } from '@adonisjs/core'
import { defineConfig as httpConfig } from '@adonisjs/core/http'
import { BaseModel, column } from '@adonisjs/lucid/orm'
import edge from 'edge.js'
import { announce, byMessage, DATABASE_URL, EXTRA_FORTUNE, randomId, twenty } from './shared.js'

class World extends BaseModel {
  static table = 'world'
}
column({ isPrimary: true })(World.prototype, 'id')
column()(World.prototype, 'randomNumber')

class Fortune extends BaseModel {
  static table = 'fortune'
}
column({ isPrimary: true })(Fortune.prototype, 'id')
column()(Fortune.prototype, 'message')

edge.registerTemplate('fortunes', {
  template: `<!DOCTYPE html><html><head><title>Fortunes</title></head><body><table><tr><th>id</th><th>message</th></tr>
@each(fortune in fortunes)
<tr><td>{{ fortune.id }}</td><td>{{ fortune.message }}</td></tr>
@end
</table></body></html>`,
})

const providers = ['core/providers/app_provider', 'core/providers/edge_provider', 'lucid/database_provider']
const ignitor = new Ignitor(new URL('./', import.meta.url), { importer: (path) => import(path) }).tap((app) => {
  app.rcContents({ providers: providers.map((path) => () => import(`@adonisjs/${path}`)) })
  app.useConfig({
    app: { appKey: 'only for the benchmark', http: httpConfig({}) },
    logger: { default: 'app', loggers: { app: { enabled: false } } },
    database: { connection: 'pg', connections: { pg: { client: 'pg', connection: DATABASE_URL } } },
  })
  app.booted(async () => {
    const router = await app.container.make('router')
    router.get('/db', () => World.findOrFail(randomId()))
    router.get('/queries', () => twenty(() => World.findOrFail(randomId())))
    router.get('/fortunes', async ({ view }) =>
      view.render('fortunes', { fortunes: [...(await Fortune.all()), EXTRA_FORTUNE].sort(byMessage) }),
    )
  })
})

const app = ignitor.createApp('web')
await app.init()
await app.boot()
await app.start(async () => {
  const handler = await app.container.make('server')
  await handler.boot()
  const server = createServer(handler.handle.bind(handler))
  server.listen(0, '127.0.0.1', () => announce(server.address().port))
})
