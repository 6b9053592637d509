import { Forbidden, field, model, NotFound, policy } from 'purlin'
import { describe, expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { collect, each, failure } from './support.ts'

const Project = model('project', {})
const Task = model('task', { project: field.ref(Project, { onDelete: 'cascade' }) })
const Hour = model('hour', { project: field.ref(Project, { onDelete: 'cascade' }), task: field.ref(Task) })
const Audit = model('audit', { project: field.ref(Project, { onDelete: 'cascade' }), task: field.ref(Task) })
const Pin = model('pin', { task: field.ref(Task, { onDelete: 'setNull' }).optional() })
const Comment = model('comment', {
  get parent() {
    return field.ref(Comment, { onDelete: 'cascade' }).optional()
  },
})
const Person = model('person', {
  get partner() {
    return field.ref(Person).optional()
  },
})

const Topic = model('topic', {
  get posts() {
    return field.many(Post)
  },
  get featured() {
    return field.manyToMany(Post)
  },
  get readers() {
    return field.manyToMany(Person, { through: Subscription })
  },
})
const Post = model(
  'post',
  { topic: field.ref(Topic), slug: field.text().unique(), likes: field.integer().default(1) },
  { softDelete: true },
)
const Quote = model('quote', { post: field.ref(Post, { onDelete: 'cascade' }) })
const Subscription = model(
  'subscription',
  { topic: field.ref(Topic), person: field.ref(Person) },
  { key: ['topic', 'person'], softDelete: true },
)

const models = [Project, Task, Hour, Audit, Pin, Comment, Person, Topic, Post, Quote, Subscription]
const policies = [policy(Post, { read: () => true, delete: () => true }), policy(Quote, { create: () => true })]

onEachDatabase('deleting', ({ url }) => {
  const app = sharedApp({ database: url, models, policies })

  describe('rules', () => {
    async function newTask() {
      const { id: projectId } = await app.db(Project).create({})
      return { projectId, taskId: (await app.db(Task).create({ projectId })).id }
    }

    test('cascade takes rows along, and setNull lets go of them', async () => {
      const { projectId, taskId } = await newTask()
      const pin = await app.db(Pin).create({ taskId })
      await app.db(Project).delete(projectId)
      expect(await app.db(Task).find(taskId)).toBeUndefined()
      expect(await app.db(Pin).get(pin.id)).toEqual({ id: pin.id, taskId: null })
      await expect(app.db(Project).delete(projectId)).rejects.toThrow(NotFound)
    })

    test('restrict names what is in the way, at the end of a cascade too', async () => {
      const [mine, other] = [await newTask(), await newTask()]
      await app.db(Hour).create({ projectId: other.projectId, taskId: mine.taskId })
      for (const attempt of [() => app.db(Task).delete(mine.taskId), () => app.db(Project).delete(mine.projectId)]) {
        const error = await failure(attempt)
        expect(error).toMatchObject({ code: 'foreign_key_violation', status: 409 })
        expect(error.message).toContain('This task cannot be deleted while hour.taskId refers to it.')
      }
      expect(await app.db(Task).find(mine.taskId)).toBeDefined()
    })

    test('a row that goes along anyway is not in the way', async () => {
      const values = await newTask()
      await app.db(Hour).create(values)
      await app.db(Audit).create(values)
      await app.db(Project).delete(values.projectId)
      expect(await app.db(Hour).where(values).count()).toBe(0)
    })

    test('a cascade follows a chain of any depth, and a circle', async () => {
      const chain = Array.from({ length: 40 }, (_, at) => ({ id: at + 1, parentId: at || null }))
      await app.db(Comment).createMany(chain)
      await app.db(Comment).delete(21)
      expect(await app.db(Comment).count()).toBe(20)
      await app.db(Comment).update(1, { parentId: 20 })
      expect(await app.db(Comment).where({ id: 5 }).deleteMany()).toBe(1)
      expect(await app.db(Comment).count()).toBe(0)
    })

    test('rows that refer only to themselves or each other can go together', async () => {
      const people = app.db(Person)
      const [a, b, alone] = await each('id', await people.createMany([{}, {}, {}]))
      for (const [id, partnerId] of [
        [a, b],
        [b, a],
        [alone, alone],
      ])
        await people.update(id, { partnerId })
      expect(await failure(people.delete(a))).toMatchObject({ code: 'foreign_key_violation' })
      expect((await people.get(a)).partnerId).toBe(b)
      await people.delete(alone)
      expect(await people.where({ id: { in: [a, b] } }).deleteMany()).toBe(2)
    })
  })

  describe('the trash', () => {
    /** A topic with one live post, and one in the trash that is quoted and featured. */
    async function trashed(slug) {
      const { id: topicId } = await app.db(Topic).create({})
      const posts = app.db(Post).where({ topicId })
      const [live, gone] = await posts.createMany([`${slug}-live`, slug].map((slug) => ({ topicId, slug })))
      const quote = await app.db(Quote).create({ postId: gone.id })
      await app.db(Topic).update(topicId, { featured: [gone.id] })
      await posts.delete(gone.id)
      return { topicId, posts, live, gone, quote }
    }

    test('a deleted row is hidden from every read and write', async () => {
      const { topicId, posts, live, gone, quote } = await trashed('hidden')
      expect(await posts.all()).toEqual([live])
      expect(await collect(posts.stream())).toEqual([live])
      expect([await posts.count(), await posts.sum('likes'), await posts.find({ slug: 'hidden' })]).toEqual([
        1,
        1,
        undefined,
      ])
      expect(
        await app.db(Topic).with('posts', 'featured').withCount('posts').withCount('featured').get(topicId),
      ).toEqual({
        id: topicId,
        posts: [live],
        featured: [],
        postsCount: 1,
        featuredCount: 0,
      })
      expect((await app.db(Quote).with('post').get(quote.id)).post).toBeNull()
      expect(
        await app
          .db(Topic)
          .where({ posts: { some: { slug: 'hidden' } } })
          .exists(),
      ).toBe(false)
      expect(await posts.updateMany({ likes: 2 })).toBe(1)
      await expect(posts.update(gone.id, { likes: 2 })).rejects.toThrow(NotFound)
      await expect(posts.delete(gone.id)).rejects.toThrow(NotFound)
      const quoting = app.dbAs(actor(1))(Quote).create({ postId: gone.id })
      expect(await failure(quoting)).toMatchObject({ code: 'foreign_key_violation' })
    })

    test('it can be listed, and comes back with its links', async () => {
      const { topicId, posts, gone } = await trashed('back')
      expect(await posts.onlyDeleted().all()).toEqual([{ ...gone, deletedAt: expect.any(Date) }])
      expect(await posts.withDeleted().count()).toBe(2)
      await app.db(Topic).update(topicId, { featured: [] })
      expect(await posts.restore(gone.id)).toEqual(gone)
      expect((await app.db(Topic).with('featured').get(topicId)).featured).toEqual([gone])
      await expect(posts.restore(gone.id)).rejects.toThrow(NotFound)
      expect([await posts.deleteMany(), await posts.restoreMany(), await posts.count()]).toEqual([2, 2, 2])
    })

    test('it keeps its unique values until it is purged, which applies the delete rules', async () => {
      const { topicId, posts, live, quote } = await trashed('taken')
      expect(await failure(posts.create({ topicId, slug: 'taken' }))).toMatchObject({ fields: ['slug'] })
      expect(await posts.purgeMany()).toBe(1)
      expect(await app.db(Quote).find(quote.id)).toBeUndefined()
      await posts.create({ topicId, slug: 'taken' })
      await posts.purge(live.id)
      expect(await each('slug', posts.withDeleted())).toEqual(['taken'])
    })

    test('only those who may restore or purge see into it', async () => {
      const { topicId, gone } = await trashed('guarded')
      const postsOf = (...permissions) =>
        app
          .dbAs(actor(1, ...permissions))(Post)
          .where({ topicId })
      expect(await postsOf().withDeleted().count()).toBe(1)
      await expect(postsOf().onlyDeleted().all()).rejects.toThrow(Forbidden)
      await expect(postsOf('post.restore').purge(gone.id)).rejects.toThrow(Forbidden)
      await expect(postsOf('post.purge').restore(gone.id)).rejects.toThrow(Forbidden)
      expect(await postsOf('post.restore').restore(gone.id)).toEqual(gone)
    })

    test('a link in the trash can be made again', async () => {
      const person = await app.db(Person).create({})
      const topics = app.db(Topic).with('readers')
      const { id } = await topics.create({ readers: [person.id] })
      expect((await topics.update(id, { readers: [] })).readers).toEqual([])
      expect((await topics.update(id, { readers: [person.id] })).readers).toMatchObject([person])
    })
  })
})
