import { filter, form, route } from 'purlin'
import { describe, expect, it } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import {
  Account,
  accountOn,
  announce,
  announced,
  Comment,
  clustered,
  collect,
  Note,
  notebook,
  titlesOn,
} from './support.ts'

const [ann, bob] = [actor(1), actor(2)]
const titles = (rows) => rows.map(({ title }) => title)
const failsWith = (work, code) => expect(work).rejects.toMatchObject({ code })

const NoteForm = form(Note, ['title'])
const routes = [
  route('/:account/notes', {
    filters: [filter({ before: (ctx) => ctx.db.useShard(ctx.params.account) })],
    get: async (ctx) => ctx.json(titles(await ctx.app.db(Note).all())),
    post: (ctx) =>
      NoteForm.submit(ctx, {
        async valid(values) {
          await ctx.app.db(Note).create(values)
          return ctx.redirect(ctx.path)
        },
      }),
  }),
]

onEachDatabase('sharded models', ({ url }) => {
  describe.each([
    ['one database', { database: url }, ['main', 'main']],
    ['two shards', clustered(url), ['north', 'south']],
  ])('in %s', (_name, databases, shards) => {
    const app = sharedApp({ ...notebook, routes, ...databases })
    const twoAccounts = async () => [await accountOn(app, shards[0]), await accountOn(app, shards[1])]

    it('puts rows where the directory says, and finds them by their key', async () => {
      const [one, two] = await twoAccounts()
      const first = await app.db(Note).create({ accountId: one, title: 'First', comments: [{ text: 'Hello' }] })
      const second = await app.db(Note).create({ accountId: two, title: 'Second' })
      expect(first.id).not.toBe(second.id)
      expect([await titlesOn(app, shards[0], one), await titlesOn(app, shards[1], two)]).toEqual([
        ['First'],
        ['Second'],
      ])

      const notes = app.db(Note).where({ accountId: one })
      expect(await notes.with('comments', 'account').get(first.id)).toMatchObject({
        comments: [{ text: 'Hello', accountId: one }],
        account: { id: one },
      })
      await notes.update(first.id, { hits: { increment: 2 } })
      expect([await notes.sum('hits'), await notes.count(), titles(await collect(notes.stream()))]).toEqual([
        2,
        1,
        ['First'],
      ])
      expect(
        await notes
          .groupBy('title')
          .aggregate({ n: { count: '*' } })
          .all(),
      ).toEqual([{ title: 'First', n: 1 }])
      expect(await app.db(Note).get({ accountId: two, title: 'Second' })).toEqual(second)
      expect(
        await app.db(Note).upsert({ accountId: two, title: 'Second', hits: 5 }, { by: ['accountId', 'title'] }),
      ).toMatchObject({ id: second.id, hits: 5 })
      const accounts = await app
        .db(Account)
        .where({ id: { in: [one, two] } })
        .with('notes')
        .all()
      expect(accounts.map((account) => titles(account.notes))).toEqual([['First'], ['Second']])
    })

    it('gives a new key a shard at its first write', async () => {
      const { id } = await app.db(Account).create({ name: 'New' })
      expect([await app.db(Note).where({ accountId: id }).count(), await app.shards.locate(id)]).toEqual([0, undefined])
      await Promise.all(['a', 'b', 'c'].map((title) => app.db(Note).create({ accountId: id, title })))
      expect((await titlesOn(app, await app.shards.locate(id), id)).sort()).toEqual(['a', 'b', 'c'])
    })

    it('keeps db.shard() to the rows of its key, in a unit of work and in hand-written SQL too', async () => {
      const [one, two] = await twoAccounts()
      const other = await app.db(Note).create({ accountId: two, title: 'Other' })
      await app.db.shard(one, async () => {
        const unit = app.db.unit()
        unit.add(Note, { title: 'Mine' })
        await unit.commit()
        expect(await app.db(Note).everyRow().updateMany({ hits: 1 })).toBe(1)
        expect(await app.db(Note).find(other.id)).toBeUndefined()
        expect(await app.db.sql`select title from note where account_id = ${one}`.on('shards').all()).toEqual([
          { title: 'Mine' },
        ])
        await failsWith(app.db(Comment).create({ noteId: other.id, text: 'Across' }), 'foreign_key_violation')
      })
    })

    it('refuses what would cross shards', async () => {
      const [one, two] = await twoAccounts()
      const notes = app.db(Note)
      const note = await notes.create({ accountId: one, title: 'Kept' })
      for (const crossing of [
        () => notes.all(),
        () => notes.get(note.id),
        () => notes.where({ accountId: { in: [one, two] } }).count(),
        () => notes.where({ OR: [{ accountId: one }, { title: 'Kept' }] }).deleteMany(),
        () => notes.groupBy('title').all(),
        () => notes.create({ title: 'Keyless' }),
        async () => collect(notes.stream()),
        () => app.db.unit()(Note).all(),
        () => app.db.history(Note, note.id).list(),
        () => app.db.sql`select 1`.on('shards').all(),
      ])
        await failsWith(crossing(), 'shard_key_needed')
      await failsWith(
        notes.createMany([one, two].map((accountId) => ({ accountId, title: 'Both' }))),
        'invalid_shard_key',
      )
      await failsWith(notes.where({ accountId: one }).update(note.id, { accountId: two }), 'invalid_shard_key')
      await failsWith(
        app.db.shard(`0${one}`, () => notes.all()),
        'invalid_shard_key',
      )
      await failsWith(
        app.db.transaction(() => notes.all(), { shard: undefined }),
        'invalid_shard_key',
      )
      await failsWith(notes.create({ id: 99_999, accountId: one, title: 'Own id' }), 'invalid_write')
      await failsWith(app.db(Account).delete(one), 'foreign_key_violation')
      expect(await titlesOn(app, shards[0], one)).toEqual(['Kept'])
    })

    it('covers one key with a transaction, and stores its jobs beside its rows', async () => {
      const [one, two] = await twoAccounts()
      const write = (title, then) =>
        app.db.transaction(
          async () => {
            await app.db(Note).create({ title })
            await announce.enqueue(app, { title })
            await then?.()
          },
          { shard: two },
        )
      await failsWith(
        write('Crossed', () => app.db(Note).where({ accountId: one }).all()),
        'transaction_crossed',
      )
      await failsWith(
        write('Astray', () => app.db(Note).create({ accountId: one, title: 'No' })),
        'invalid_shard_key',
      )
      await failsWith(
        write('Main', () => app.db(Account).create({ name: 'No' })),
        'transaction_crossed',
      )
      await failsWith(
        app.db.transaction(() => app.db(Note).create({ accountId: one, title: 'No' })),
        'transaction_crossed',
      )
      await write('Stored')
      await app.jobs.runDue()
      expect([await titlesOn(app, shards[1], two), announced.splice(0)]).toEqual([['Stored'], ['Stored']])
    })

    it('applies policies, and keeps history and grants', async () => {
      const [, accountId] = await twoAccounts()
      await app.db.shard(accountId, async () => {
        const { id } = await app.dbAs(ann)(Note).create({ title: 'Secret' })
        await app.dbAs(ann)(Note).update(id, { title: 'Private' })
        expect(await app.dbAs(bob)(Note).count()).toBe(0)
        await failsWith(app.dbAs(bob)(Note).acrossShards().get(id), 'not_found')
        await app.dbAs(ann).grants(Note, id).give({ user: bob }, 'read')
        expect((await app.dbAs(bob)(Note).acrossShards().get(id)).title).toBe('Private')
        expect((await app.dbAs(ann).history(Note, id).list()).map(({ action }) => action).sort()).toEqual([
          'create',
          'update',
        ])
        expect(await app.db.recentChanges()).toHaveLength(2)
      })
      expect(await app.db.recentChanges()).toEqual([])
    })

    it('fans out when asked, in the order of one table', async () => {
      const accounts = await twoAccounts()
      const prices = ['10.00', '9.50', null, '-3.00', '100.25', '-20.00']
      for (const [at, price] of prices.entries())
        await app.db(Note).create({
          accountId: accounts[at % 2],
          title: 'aBä😀\uFFFDZ'.match(/./gu)[at],
          price,
          comments: [{ text: 'Hi' }],
        })
      const notes = app.db(Note).where({ accountId: { in: accounts } })
      const byPrice = notes.orderBy('-price').acrossShards()
      const sorted = ['100.25', '10.00', '9.50', '-3.00', '-20.00', null]
      const pricesOf = (rows) => rows.map(({ price }) => price)

      expect([pricesOf(await byPrice.all()), pricesOf(await collect(byPrice.stream()))]).toEqual([sorted, sorted])
      expect(await byPrice.page({ number: 2, size: 2 })).toMatchObject({
        items: [{ price: '9.50' }, { price: '-3.00' }],
        total: 6,
      })
      const second = await byPrice.cursorPage({ size: 3, cursor: (await byPrice.cursorPage({ size: 3 })).next })
      expect(pricesOf(second.items)).toEqual(sorted.slice(3))
      expect(pricesOf((await byPrice.cursorPage({ size: 2, cursor: second.previous })).items)).toEqual(
        sorted.slice(1, 3),
      )
      expect(titles(await notes.orderBy('title').offset(1).limit(5).acrossShards().all()).join('')).toBe('Zaä\uFFFD😀')
      expect((await notes.with('comments').acrossShards().all()).flatMap(({ comments }) => comments)).toHaveLength(6)
    })

    it('places a whole request with useShard(), and no other', async () => {
      const [one, two] = await twoAccounts()
      for (const account of [one, two]) {
        const body = new URLSearchParams({ title: `Of ${account}` })
        expect((await app.client().post(`/${account}/notes`, { body })).status).toBe(303)
      }
      const lists = await Promise.all([one, two].map(async (account) => (await app.fetch(`/${account}/notes`)).json()))
      expect(lists).toEqual([[`Of ${one}`], [`Of ${two}`]])
      expect(() => app.db.useShard(one)).toThrow('works only in a request')
    })
  })
})
