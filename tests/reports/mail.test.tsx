import { User } from 'purlin/auth'
import { report, table } from 'purlin/reports'
import { expect, test } from 'vitest'
import { appWith, recordingLogger } from '../web/support.ts'
import { Sales, shopWith, stock } from './shop.tsx'

const weekly = { schedule: '0 7 * * mon', to: ({ db }) => db.sudo()(User).all() }

async function mailOnMonday(declared, prepare) {
  const app = await appWith({ ...shopWith([declared]), translations: { de: {} }, logger: recordingLogger() })
  const users = await stock(app)
  await prepare?.(app, users)
  app.clock.set('2027-05-02T12:00:00Z')
  expect(await app.sentMail()).toEqual([])
  app.clock.advance({ days: 1 })
  await app.jobs.runDue()
  const sent = await app.sentMail()
  expect(await app.jobs.failed()).toEqual([])
  return Object.fromEntries(sent.map((message) => [message.to[0].email.split('@')[0], message]))
}

test('each recipient gets what they may read, in their language', async () => {
  const { name, require: _require, ...options } = Sales
  const mail = { ...weekly, formats: ['pdf', 'csv'], filters: () => ({ states: ['paid'] }) }
  const { boss, clerk, ...others } = await mailOnMonday(report(name, { ...options, mail }), async (app, users) => {
    await app.db(User).update(users.clerk.id, { language: 'de' })
    await app.db(User).update((await app.createUser({ email: 'gone@example.com' })).id, { disabled: true })
  })
  expect(others).toEqual({})
  expect(boss.text).toMatch(/States: Paid.*Revenue\s+€1,029.30.*Cost\s+€0.05.*\/reports\/sales\?states=paid/s)
  expect(clerk.text).toMatch(/Revenue\s+29,30\s€.*Bericht öffnen/s)
  expect(boss.attachments.map((file) => file.name)).toEqual(['Sales.pdf', 'Sales.csv'])
  expect(String(boss.attachments[0].content.subarray(0, 5))).toBe('%PDF-')
  expect(String(boss.attachments[1].content)).toContain('Mei')
  expect(clerk.text + clerk.attachments[1].content).not.toMatch(/Mei|Cost/)
})

test('nobody gets a report that they may not open, and a file that is too large gives way to a link', async () => {
  const rows = Array.from({ length: 1000 }, () => ({ text: 'x'.repeat(10_000) }))
  const sent = await mailOnMonday(
    report('bulky', { require: 'billing', mail: { ...weekly, formats: ['csv'] }, parts: () => [table(rows)] }),
  )
  expect(Object.keys(sent)).toEqual(['boss'])
  expect(sent.boss).toMatchObject({
    attachments: [],
    text: expect.stringContaining('Bulky.csv is too large for a mail'),
  })
})
