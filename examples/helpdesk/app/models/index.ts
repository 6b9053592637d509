import { Category, Desk, deskPolicies, Link, Tag, Template } from './desk.ts'
import { Bookmark, markPolicies, Subscription } from './marks.ts'
import { Check, CheckEvent, monitorPolicies } from './monitor.ts'
import { PageViews, pageViewsPolicy } from './page-views.ts'
import { Message, Profile, peoplePolicies } from './people.ts'
import { Reply, replyPolicy } from './reply.ts'
import { Schedule, schedulePolicy } from './schedule.ts'
import { Ticket, ticketPolicy } from './ticket.ts'

export const models = [
  ...[Desk, Category, Tag, Link, Template],
  ...[Ticket, Reply, Bookmark, Subscription, Schedule],
  ...[Profile, Message, Check, CheckEvent, PageViews],
]

export const policies = [
  ...deskPolicies,
  ...markPolicies,
  ...peoplePolicies,
  ...monitorPolicies,
  ...[ticketPolicy, replyPolicy, schedulePolicy, pageViewsPolicy],
]
