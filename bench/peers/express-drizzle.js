import express from 'express'
import { fortunesHtml, randomWorld } from './drizzle.js'
import { announce, twenty } from './shared.js'

const app = express()
app.get('/db', async (_request, response) => response.json(await randomWorld()))
app.get('/queries', async (_request, response) => response.json(await twenty(randomWorld)))
app.get('/fortunes', async (_request, response) => response.send(await fortunesHtml()))
const server = app.listen(0, '127.0.0.1', () => announce(server.address().port))
