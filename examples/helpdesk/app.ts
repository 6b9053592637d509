import { createApp } from 'purlin'
import { auth } from 'purlin/auth'
import { Reply, replyPolicy } from './app/models/reply.ts'
import { Ticket, ticketPolicy } from './app/models/ticket.ts'
import { demo } from './demo/module.ts'

export default createApp({
  root: new URL('.', import.meta.url),
  models: [Ticket, Reply],
  policies: [ticketPolicy, replyPolicy],
  modules: [auth({ home: '/tickets' }), demo()],
})
