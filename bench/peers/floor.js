// No framework at all, and a driver that pipelines: about as fast as Node gets.
import { createServer } from 'node:http'
import postgres from 'postgres'
import { announce, DATABASE_URL, fortunesPage, randomId, twenty } from './shared.js'

const sql = postgres(DATABASE_URL, { max: 1 })
const world = async () => (await sql`select id, random_number as "randomNumber" from world where id = ${randomId()}`)[0]
const json = (value) => ['application/json', JSON.stringify(value)]

const ROUTES = {
  '/json': () => json({ message: 'Hello, World!' }),
  '/db': async () => json(await world()),
  '/queries': async () => json(await twenty(world)),
  '/fortunes': async () => ['text/html; charset=utf-8', fortunesPage(await sql`select id, message from fortune`)],
}

const server = createServer(async (request, response) => {
  const [type, body] = await ROUTES[request.url]()
  response.writeHead(200, { 'content-type': type, 'content-length': Buffer.byteLength(body) }).end(body)
})
server.listen(0, '127.0.0.1', () => announce(server.address().port))
