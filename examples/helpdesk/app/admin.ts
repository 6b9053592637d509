import type { Module } from 'purlin'
import { admin, adminModel } from 'purlin/admin'
import { Category, Desk, Link, Tag, Template } from './models/desk.ts'
import { Check, CheckEvent } from './models/monitor.ts'
import { Profile } from './models/people.ts'
import { Reply } from './models/reply.ts'
import { Schedule } from './models/schedule.ts'
import { Ticket } from './models/ticket.ts'
import { RunCheck } from './work/monitor.ts'

export function backOffice(): Module {
  return admin({
    models: [
      adminModel(Ticket, {
        icon: 'inbox',
        columns: ['id', 'title', 'desk', 'status', 'priority', 'assignee', 'activeAt'],
        filters: ['deskId', 'status', 'priority', 'assigneeId', 'tags', 'createdAt'],
        fields: [
          'title',
          'deskId',
          'body',
          'attachments',
          'status',
          'priority',
          'categoryId',
          'assigneeId',
          'due',
          'tags',
          'shared',
          'pinned',
        ],
        actions: {
          close: { label: 'Close', icon: 'check', run: (tickets) => tickets.updateMany({ status: 'closed' }) },
        },
      }),
      adminModel(Reply, {
        label: 'Reply',
        pluralLabel: 'Replies',
        icon: 'message',
        columns: ['ticket', 'author', 'body', 'internal', 'createdAt'],
      }),
      adminModel(Desk, { icon: 'folder', columns: ['name', 'enabled', 'open', 'firstOnCall', 'secondOnCall'] }),
      adminModel(Schedule, { label: 'Schedule', icon: 'calendar' }),
      adminModel(Check, {
        pluralLabel: 'Checks',
        icon: 'pulse',
        columns: ['name', 'kind', 'desk', 'state', 'checkedAt', 'enabled'],
        fields: ['name', 'deskId', 'kind', 'minutes', 'target', 'expected', 'connection', 'enabled'],
        actions: {
          run: {
            label: 'Check now',
            icon: 'refresh',
            async run(checks, ctx) {
              for (const { id } of await checks.all()) await RunCheck.enqueue(ctx, { id })
            },
          },
        },
      }),
      adminModel(Profile, { pluralLabel: 'Profiles', icon: 'user', group: 'People' }),
      ...[Category, Tag, Link, Template, CheckEvent].map((model) => adminModel(model, { group: false })),
    ],
  })
}
