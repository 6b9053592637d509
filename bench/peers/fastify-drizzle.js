import Fastify from 'fastify'
import { fortunesHtml, randomWorld } from './drizzle.js'
import { announce, twenty } from './shared.js'

const app = Fastify()
app.get('/db', randomWorld)
app.get('/queries', () => twenty(randomWorld))
app.get('/fortunes', async (_request, reply) => reply.type('text/html; charset=utf-8').send(await fortunesHtml()))
await app.listen({ port: 0, host: '127.0.0.1' })
announce(app.server.address().port)
