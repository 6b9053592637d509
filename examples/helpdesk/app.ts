import { createApp } from 'purlin'
import { api } from 'purlin/api'
import { auth } from 'purlin/auth'
import { reports } from 'purlin/reports'
import { backOffice } from './app/admin.ts'
import { Layout, menu } from './app/layout.tsx'
import { Category, Desk, Tag } from './app/models/desk.ts'
import { models, policies } from './app/models/index.ts'
import { Reply } from './app/models/reply.ts'
import { Ticket } from './app/models/ticket.ts'
import { Backlog } from './app/reports/backlog.ts'
import { Dashboard } from './app/reports/dashboard.ts'
import { FirstReply } from './app/reports/first-reply.ts'
import { Flow } from './app/reports/flow.ts'
import { countViews, Usage } from './app/reports/usage.ts'
import { permissions, ROLES } from './app/roles.ts'
import { replyHooks, tagHooks, ticketHooks } from './app/work/bookkeeping.ts'
import { Escalate } from './app/work/escalation.tsx'
import { RunCheck, StartChecks } from './app/work/monitor.ts'
import { listeners, Notify } from './app/work/notifications.tsx'
import { checkHooks } from './app/work/probes.ts'
import { OpenScheduled } from './app/work/schedules.ts'
import { demo } from './demo/module.ts'

export default createApp({
  root: new URL('.', import.meta.url),
  languages: ['en', 'de', 'fr'],
  models,
  policies,
  permissions,
  hooks: [ticketHooks, tagHooks, replyHooks, checkHooks],
  listeners,
  jobs: [Notify, OpenScheduled, Escalate, StartChecks, RunCheck],
  filters: [countViews],
  layout: Layout,
  menu,
  modules: [
    auth({ roles: ROLES, registration: 'invitation', apiTokens: true }),
    backOffice(),
    api({ models: [Desk, Category, Tag, Ticket, Reply] }),
    reports({ reports: [Dashboard, Flow, Backlog, FirstReply, Usage], menu: false }),
    demo(),
  ],
})
