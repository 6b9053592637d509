import { allowed, Forbidden, field, model, policy } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { collect, each, failure } from './support.ts'

const Course = model('course', {
  title: field.text(),
  get lessons() {
    return field.many(Lesson)
  },
  get extras() {
    return field.manyToMany(Lesson)
  },
})
const Lesson = model('lesson', { course: field.ref(Course), title: field.text(), draft: field.boolean() })
const Staff = model('staff', {
  branch: field.integer(),
  title: field.text().default('Clerk'),
  salary: field.integer().default(10).restricted({ read: 'payroll', write: 'payroll' }),
  get boss() {
    return field.ref(Staff).optional()
  },
})
const Memo = model('memo', { owner: field.integer() })

const policies = [
  policy(Course, { public: { read: true }, update: () => true }),
  policy(Lesson, { public: { read: { draft: false } }, read: (user) => user.can('teach') }),
  policy(Staff, {
    read: () => true,
    update: () => ({ branch: 1 }),
    delete: () => ({ boss: { salary: { gt: 10 } } }),
    fields: { salary: { read: (user) => ({ id: user.id }) } },
  }),
  policy(Memo, { read: (user) => ({ owner: user.missing }), create: async () => true }),
]

onEachDatabase('the rules of a policy', ({ url }) => {
  const app = sharedApp({ database: url, models: [Course, Lesson, Staff, Memo], policies })
  const staff = (...permissions) => app.dbAs(actor(2, ...permissions))(Staff)

  beforeAll(async () => {
    await app.db(Course).create({ title: 'Knots' })
    await app
      .db(Lesson)
      .createMany([false, true].map((draft) => ({ courseId: 1, title: draft ? 'Draft' : 'Public', draft })))
    await app.db(Course).update(1, { extras: [1, 2] })
    await app.db(Staff).createMany([
      { branch: 1, salary: 90 },
      { branch: 1, bossId: 1 },
      { branch: 2, bossId: 2 },
    ])
  })

  test('a guest gets what is public, at every depth; a user gets that and what the rule adds', async () => {
    const nested = (db) =>
      db(Course)
        .with('extras')
        .with('lessons', (lessons) => lessons.with('course', (course) => course.with('lessons')))
    for (const [visitor, titles] of [
      [null, ['Public']],
      [actor(1), ['Public']],
      [actor(1, 'teach'), ['Public', 'Draft']],
    ]) {
      const [{ lessons, extras }] = await collect(nested(app.dbAs(visitor)).stream())
      for (const rows of [lessons, extras, lessons[0].course.lessons]) expect(await each('title', rows)).toEqual(titles)
    }
    await expect(app.dbAs(null)(Course).update(1, { title: 'Mine' })).rejects.toThrow(Forbidden)
  })

  test('replacing a list of links leaves those to hidden rows', async () => {
    await app.dbAs(actor(1))(Course).update(1, { extras: [] })
    expect(await each('title', (await app.db(Course).with('extras').get(1)).extras)).toEqual(['Draft'])
  })

  test('a policy can open a restricted field on some rows, but not to queries', async () => {
    expect(await each('salary', staff())).toEqual([undefined, 10, undefined])
    expect((await staff().with('boss').get(2)).boss).not.toHaveProperty('salary')
    for (const attempt of [
      () =>
        staff()
          .where({ boss: { salary: 90 } })
          .count(),
      () => staff().orderBy('boss.salary').cursorPage(),
      () => staff().groupBy('salary').all(),
      () =>
        staff()
          .with('boss', (boss) => boss.where({ salary: 90 }))
          .all(),
      () => staff().where({ salary: 10 }).updateMany({ title: 'Found' }),
      () => staff().update(2, { salary: { increment: 1 } }),
    ]) {
      expect(await failure(attempt)).toMatchObject({ status: 403, message: expect.stringContaining('"salary"') })
    }
    expect(await staff('payroll').sum('salary')).toBe(110)
  })

  test('a bulk write keeps to the rows that its rule allows, and may not move them out of it', async () => {
    expect(await each('id', staff().where(allowed('update')))).toEqual([1, 2])
    expect(await staff().everyRow().updateMany({ title: 'Agent' })).toBe(2)
    await expect(staff().everyRow().updateMany({ branch: 2 })).rejects.toThrow(Forbidden)
    expect(await app.db(Staff).where({ branch: 1, title: 'Agent' }).count()).toBe(2)
    expect(await staff().where({ branch: 2 }).deleteMany()).toBe(0)
  })

  test("a rule's own filter sees what the visitor may not", async () => {
    expect(await each('id', staff().where(allowed('delete')))).toEqual([2])
  })

  test('a broken rule allows nothing, and is no fault of the visitor', async () => {
    const memos = app.dbAs(actor(1))(Memo)
    expect(await failure(memos.all())).toMatchObject({ code: 'invalid_policy', status: 500 })
    await expect(memos.create({ owner: 1 })).rejects.toThrow('A rule cannot be async.')
  })
})
