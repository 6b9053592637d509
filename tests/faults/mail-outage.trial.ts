import { once } from 'node:events'
import { createServer } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { smtpServer } from '../support/smtp.ts'
import { recordingLogger, statusOf } from '../web/support.ts'
import { deployLedger, eventually } from './load.ts'

test('requests go on while the mail server is down, and their mail is sent once it is back', async () => {
  const first = await smtpServer()
  const { open, env } = await deployLedger()
  const logger = recordingLogger()
  let ahead = 0
  const clock = { now: () => new Date(Date.now() + ahead) }
  const url = await open({ env: { ...env, ...first.env }, logger, clock }).listen()
  const send = async (subject) => expect(await statusOf(fetch(`${url}/notes/${subject}`, { method: 'POST' }))).toBe(200)

  await send('before')
  await eventually(() => expect(first.received).toHaveLength(1))
  await first.stop()
  await send('refused')
  await eventually(() => expect(logger.lines.map(({ err }) => err?.message).join()).toContain('ECONNREFUSED'))

  const silent = createServer().listen(first.port, '127.0.0.1')
  onTestFinished(() => void silent.close())
  const connected = once(silent, 'connection')
  await once(silent, 'listening')
  await send('unanswered')
  const [socket] = await connected
  expect(await statusOf(fetch(`${url}/count`))).toBe(200)
  silent.close()
  socket.destroy()

  const { received } = await smtpServer({ port: first.port })
  await eventually(() => {
    ahead += 1000
    expect(received.map(({ subject }) => subject)).toEqual(expect.arrayContaining(['refused', 'unanswered']))
  })
  expect(first.received.map(({ subject }) => subject)).toEqual(['before'])
})
