import { Check, CheckEvent } from '../app/models/monitor.ts'
import { PageViews } from '../app/models/page-views.ts'
import type { Stage } from './stage.ts'
import { targetsAt } from './targets.ts'

const PAGES = ['/tickets/:id', '/', '/desks/:desk/table', '/desks/:desk/new', '/search', '/inbox', '/monitor']

export async function addChecks(stage: Stage, deskId: number): Promise<void> {
  const { db } = stage.app
  // The module sets the port before any check runs.
  for (const [at, target] of targetsAt(0).entries()) {
    const last = { state: 'up', checkedAt: stage.hoursAgo(0.05), milliseconds: 4 + at * 3 } as const
    const { id: checkId } = await db(Check).create({ ...target, ...last, deskId, minutes: 1 })
    await db(CheckEvent).createMany([
      {
        checkId,
        at: stage.hoursAgo(40 + at * 90.3),
        state: 'down',
        detail: at === 1 ? 'HTTP 503' : 'No answer in time',
      },
      { checkId, at: stage.hoursAgo(39.6 + at * 90.3), state: 'up' },
    ])
  }
}

export async function addPageViews(stage: Stage, days: number): Promise<void> {
  const onDay = (back: number) =>
    PAGES.map((page, at) => ({
      day: stage.dayIn(-back),
      page,
      views: Math.round(((150 - back) * (0.4 + stage.random())) / (at + 1)),
    }))
  await stage.app.db(PageViews).createMany(Array.from({ length: days }, (_, back) => onDay(back)).flat())
}
