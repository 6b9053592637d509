import type { App } from 'purlin'
import { rights } from 'purlin/auth'
import { Desk } from '../app/models/desk.ts'
import { Schedule } from '../app/models/schedule.ts'
import { Ticket } from '../app/models/ticket.ts'
import { Agent, Customer, Lead } from '../app/roles.ts'
import { CUSTOMERS } from './content.ts'
import { DESKS } from './desks.ts'
import { addChecks, addPageViews } from './figures.ts'
import { addMessages, addPeople } from './people.ts'
import { Stage } from './stage.ts'
import { playTicket } from './tickets.ts'

const DAYS = 84

async function addDesk(stage: Stage, plan: (typeof DESKS)[number]) {
  const { app, users } = stage
  const [first, second] = plan.agents.map((handle) => users[handle].id)
  const categories = [...new Set(plan.troubles.map(([name]) => name))].map((name) => ({ name }))
  stage.hoursAgo(DAYS * 24)
  const desk = await app
    .db(Desk)
    .with('categories', 'tags')
    .create({ ...plan.desk, categories, firstOnCallId: first, secondOnCallId: second })
  for (const handle of [...plan.agents, ...CUSTOMERS]) {
    const role = handle === 'lead' ? Lead : CUSTOMERS.includes(handle) ? Customer : Agent
    await rights(app).assign({ role, scope: desk.id }, { user: users[handle] })
  }
  const routine = {
    title: plan.routine,
    body: 'Follow the checklist, and note the result here.',
    repeat: 'weekly',
  } as const
  await app.db(Schedule).create({
    ...routine,
    deskId: desk.id,
    authorId: users.lead.id,
    assigneeId: first,
    firstDay: stage.dayIn(1 + desk.id),
    timeZone: 'UTC',
  })
  return desk
}

export async function seed(app: App, clock: { time: Date }): Promise<void> {
  const stage = new Stage(app, clock)
  await addPeople(stage)
  const desks = []
  for (const plan of DESKS) desks.push({ plan, desk: await addDesk(stage, plan) })
  await app.db(Desk).create({ name: 'Summer fair', enabled: false, accent: '#63399b', banner: '#cdb2f7' })

  for (let age = DAYS * 24; age > 1; age -= 1 + stage.random() * (age < 40 ? 8 : 28)) {
    const { desk, plan } = stage.pick([...desks, ...desks.slice(0, 1)])
    await playTicket(stage, desk, plan, age)
  }
  for (const { desk, plan } of desks) {
    const [title, body] = plan.notice
    const { id } = stage.users.lead
    stage.hoursAgo(1)
    const notice = {
      title,
      body,
      deskId: desk.id,
      authorId: id,
      assigneeId: id,
      pinned: true,
      shared: true,
      due: stage.dayIn(4),
    }
    await stage.as('lead')(Ticket).create(notice)
  }
  await addMessages(stage)
  await addChecks(stage, desks[0]?.desk.id ?? 1)
  await addPageViews(stage, DAYS)
}
