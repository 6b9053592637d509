import { serve } from '@hono/node-server'
import { Hono } from 'hono'
import { fortunesHtml, randomWorld } from './drizzle.js'
import { announce, twenty } from './shared.js'

const app = new Hono()
app.get('/db', async (c) => c.json(await randomWorld()))
app.get('/queries', async (c) => c.json(await twenty(randomWorld)))
app.get('/fortunes', async (c) => c.html(await fortunesHtml()))
serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1' }, ({ port }) => announce(port))
