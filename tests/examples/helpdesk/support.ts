import { rights } from 'purlin/auth'
import { Desk } from '../../../examples/helpdesk/app/models/desk.ts'
import { Profile } from '../../../examples/helpdesk/app/models/people.ts'
import helpdesk from '../../../examples/helpdesk/app.ts'
import { recordingLogger } from '../../web/support.ts'

export const options = { ...helpdesk.options, pages: 'app/pages', logger: recordingLogger() }

/** Two desks. `stranger` is an agent of the second only. */
export async function staffed(app) {
  const users = {}
  for (const name of ['admin', 'lead', 'agent', 'stranger', 'ann', 'bob'])
    users[name] = await app.createUser({ email: `${name}@example.com`, name: `The ${name}`, admin: name === 'admin' })
  await app.db(Desk).create({ name: 'Main', firstOnCallId: users.agent.id, secondOnCallId: users.lead.id })
  await app.db(Desk).create({ name: 'Second' })
  for (const [name, role, scope] of [
    ['lead', 'lead', 1],
    ['agent', 'agent', 1],
    ['stranger', 'agent', 2],
  ])
    await rights(app).assign({ role, scope }, { user: users[name] })
  await app.db(Profile).create({ userId: users.agent.id, phoneGateway: '555@sms.example.com' })
  return users
}

/** Runs what is due, and gives each mail as its recipient and subject. */
export async function mailOf(app) {
  await app.jobs.runDue()
  return (await app.sentMail()).map(({ to, subject }) => `${to[0].email.split('@')[0]}: ${subject}`).sort()
}
