import { once } from 'node:events'
import { simpleParser } from 'mailparser'
import { SMTPServer } from 'smtp-server'
import { onTestFinished } from 'vitest'

/** A real SMTP server on loopback. `refusals` are reply codes by recipient. */
export async function smtpServer({ port = 0, refusals = {} } = {}) {
  const received = []
  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    allowInsecureAuth: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      password === 'p@ss' ? done(null, { user: username }) : done(new Error('Wrong password')),
    onRcptTo: ({ address }, _session, done) =>
      done(refusals[address] && Object.assign(new Error('Refused'), { responseCode: refusals[address] })),
    async onData(stream, { envelope }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address)
      received.push({ ...(await simpleParser(stream)), returnPath: envelope.mailFrom.address, recipients })
      done()
    },
  })
  await once(server.listen(port, '127.0.0.1'), 'listening')
  let stopped
  const stop = () => (stopped ??= new Promise((resolve) => server.close(resolve)))
  onTestFinished(stop)
  const { port: taken } = server.server.address()
  const env = { SMTP_URL: `smtp://shop:p%40ss@127.0.0.1:${taken}`, MAIL_FROM: 'Läden <shop@shop.example>' }
  return { received, stop, port: taken, env }
}
