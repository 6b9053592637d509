import { field, model } from 'purlin'
import { beforeAll, describe, expect, test } from 'vitest'
import { actor, onEachDatabase } from '../support/databases.ts'
import { each, failure, loggedApp } from './support.ts'

const Author = model('author', {
  name: field.text().unique(),
  get mentor() {
    return field.ref(Author).optional()
  },
  get pupils() {
    return field.many(Author)
  },
  get books() {
    return field.many(Book, { via: 'author' })
  },
  get profile() {
    return field.one(Profile)
  },
  get follows() {
    return field.manyToMany(Author)
  },
  get followers() {
    return field.manyToMany(Author, { via: 'follows' })
  },
})
const Profile = model('profile', { author: field.ref(Author).unique(), bio: field.text() })
const Genre = model(
  'genre',
  {
    code: field.text({ max: 20 }),
    get books() {
      return field.manyToMany(Book, { via: 'genres' })
    },
  },
  { key: ['code'] },
)
const Book = model('book', {
  title: field.text().unique(),
  year: field.integer().default(2000),
  author: field.ref(Author),
  editor: field.ref(Author).optional(),
  genres: field.manyToMany(Genre, { ordered: true }),
  get reviewers() {
    return field.manyToMany(Author, { through: Review, ordered: 'rank' })
  },
})
const Review = model(
  'review',
  { book: field.ref(Book), by: field.ref(Author), stars: field.integer({ max: 5 }).default(3), rank: field.integer() },
  { key: ['book', 'by'] },
)
const Shelf = model(
  'shelf',
  {
    room: field.text({ max: 20 }),
    number: field.integer(),
    get copies() {
      return field.many(Copy)
    },
  },
  { key: ['room', 'number'] },
)
const Copy = model('copy', {
  room: field.text({ max: 20 }),
  number: field.integer(),
  shelf: field.ref(Shelf, { by: ['room', 'number'] }),
})

onEachDatabase('relations', ({ url }) => {
  const { app, sent } = loggedApp(url, { models: [Author, Profile, Genre, Book, Review, Shelf, Copy] })
  const [ANN, BOB, CYD] = [1, 2, 3]
  const authors = () => app.db(Author).where({ id: { lte: CYD } })
  const names = (filter) => each('name', authors().where(filter))

  beforeAll(async () => {
    await app.db(Author).createMany([{ name: 'Ann' }, { name: 'Bob', mentorId: ANN }, { name: 'Cyd', mentorId: BOB }])
    await app.db(Author).update(CYD, { follows: [ANN, BOB] })
    await app.db(Profile).create({ authorId: BOB, bio: 'Writes at night' })
    await app.db(Genre).createMany(['crime', 'poetry', 'travel'].map((code) => ({ code })))
    await app.db(Book).createMany([
      { title: 'A1', year: 2001, authorId: ANN, editorId: BOB, genres: ['travel', 'crime'] },
      { title: 'A2', year: 2002, authorId: ANN },
      { title: 'A3', year: 2003, authorId: ANN, genres: ['crime'] },
      { title: 'B1', year: 1999, authorId: BOB, editorId: ANN, genres: ['poetry'] },
    ])
  })

  test('each sort of relation loads, and only when asked for', async () => {
    expect(await authors().get(BOB)).toEqual({ id: BOB, name: 'Bob', mentorId: ANN })
    const [ann, bob, cyd] = await authors().with('mentor', 'pupils', 'profile', 'follows', 'followers').all()
    expect(ann).toMatchObject({ mentor: null, profile: null, pupils: [{ name: 'Bob' }], followers: [{ name: 'Cyd' }] })
    expect(bob).toMatchObject({ mentor: { name: 'Ann' }, profile: { bio: 'Writes at night' }, follows: [] })
    expect(cyd).toMatchObject({ pupils: [], follows: [{ name: 'Ann' }, { name: 'Bob' }], followers: [] })
  })

  test('nested relations take their own filter, order and columns, in one query each', async () => {
    const query = authors()
      .select('name')
      .with('books', (books) =>
        books
          .where({ year: { ne: 2002 } })
          .orderBy('-year')
          .select('title')
          .with('genres')
          .with('editor', (editor) => editor.select('name')),
      )
    expect(await sent(() => query.all())).toHaveLength(4)
    expect(await query.first()).toEqual({
      name: 'Ann',
      books: [
        { title: 'A3', genres: [{ code: 'crime' }], editor: null },
        { title: 'A1', genres: [{ code: 'travel' }, { code: 'crime' }], editor: { name: 'Bob' } },
      ],
    })
  })

  test('a limit and an offset hold for each parent', async () => {
    const titles = async (refine) =>
      (await authors().with('books', refine).all()).map(({ books }) => books.map(({ title }) => title))
    expect(await titles((books) => books.orderBy('-year').limit(2))).toEqual([['A3', 'A2'], ['B1'], []])
    expect(await titles((books) => books.offset(1).limit(1))).toEqual([['A2'], [], []])
    const books = app.db(Book).with('genres', (genres) => genres.limit(1))
    expect((await books.get({ title: 'A1' })).genres).toEqual([{ code: 'travel' }])
  })

  test('counts need no further query, and can be filtered and sorted by', async () => {
    const query = authors()
      .select('name')
      .withCount('followers')
      .withCount('books', { as: 'recent', where: { year: { gt: 2001 } } })
      .orderBy('recent', '-booksCount')
    expect(await sent(() => query.all())).toHaveLength(1)
    expect(await query.all()).toEqual([
      { name: 'Bob', followersCount: 1, recent: 0 },
      { name: 'Cyd', followersCount: 0, recent: 0 },
      { name: 'Ann', followersCount: 1, recent: 2 },
    ])
    expect(await names({ booksCount: { between: [1, 2] } })).toEqual(['Bob'])
  })

  test('filters and sorts reach through relations', async () => {
    expect(await names({ books: { some: { genres: { some: { code: 'crime' } } } } })).toEqual(['Ann'])
    expect(await names({ books: { every: { editorId: ANN } } })).toEqual(['Bob', 'Cyd'])
    expect(await names({ books: { none: {} } })).toEqual(['Cyd'])
    expect(await names({ mentor: { mentor: { name: 'Ann' } } })).toEqual(['Cyd'])
    expect(await names({ profile: null })).toEqual(['Ann', 'Cyd'])
    expect(await each('name', authors().orderBy('-mentor.name'))).toEqual(['Cyd', 'Bob', 'Ann'])
    expect(() => names({ books: { year: 2001 } })).toThrow('Use some, every or none.')
    expect(() => authors().orderBy('books.year')).toThrow('booksCount')
    expect(() => authors().with('books.genres')).toThrow("with('books', (rows) => rows.with('genres'))")
  })

  test('a parent with several matching children is counted and paged once', async () => {
    const writers = authors().where({ books: { some: { year: { gt: 1900 } } } })
    expect(await writers.select('name').page({ size: 1 })).toEqual({ items: [{ name: 'Ann' }], total: 2, pages: 2 })
    expect(await each('name', (await writers.with('books').page({ number: 2, size: 1 })).items)).toEqual(['Bob'])
  })

  test('a key of several columns is matched whole', async () => {
    const places = [1, 2].flatMap((number) => ['east', 'west'].map((room) => ({ room, number })))
    await app.db(Shelf).createMany(places)
    await app.db(Copy).createMany([...places, places[0]])
    const corners = app.db(Shelf).where({ OR: [places[0], places[3]] })
    expect((await corners.with('copies').all()).map(({ copies }) => copies.length)).toEqual([2, 1])
    expect(await each('shelf', app.db(Copy).with('shelf'))).toEqual([...places, places[0]])
    const error = await failure(app.db(Copy).create({ room: 'east', number: 3 }))
    expect(error).toMatchObject({ code: 'foreign_key_violation', fields: ['room', 'number'] })
  })

  describe('many to many', () => {
    let writer
    const newBook = async (title, values) => {
      writer ??= await app.db(Author).create({ name: 'Writer' })
      return app.db(Book).create({ title, authorId: writer.id, ...values })
    }

    test('a list replaces the links and keeps its order; add and remove leave the rest', async () => {
      const { id } = await newBook('Linked', { genres: ['poetry', 'poetry'] })
      const change = async (genres) => each('code', (await app.db(Book).with('genres').update(id, { genres })).genres)
      expect(await change(['travel', 'poetry'])).toEqual(['travel', 'poetry'])
      expect(await change({ add: ['crime', 'travel'] })).toEqual(['travel', 'poetry', 'crime'])
      expect(await change({ remove: ['poetry'] })).toEqual(['travel', 'crime'])
      expect(await change([])).toEqual([])
    })

    test('the other side can change the links, if it may update the rows that declare them', async () => {
      await app.db(Genre).create({ code: 'drama' })
      const { id } = await newBook('Inverse', { genres: ['poetry', 'travel'] })
      const change = (books, ...more) =>
        app
          .dbAs(actor(1, 'genre.read', 'genre.update', 'book.read', ...more))(Genre)
          .update('drama', { books })
      const codes = async () => each('code', (await app.db(Book).with('genres').get(id)).genres)
      expect(await failure(change([id]))).toMatchObject({ status: 403 })
      await change([id], 'book.update')
      await change([id])
      expect(await codes()).toEqual(['poetry', 'travel', 'drama'])
      expect(await failure(change([]))).toMatchObject({ status: 403 })
      await change({ remove: [id] }, 'book.update')
      expect(await codes()).toEqual(['poetry', 'travel'])
      await app.db(Book).delete(id)
    })

    test('a link has columns of its own, which are validated and outlive a reordering', async () => {
      const books = app.db(Book).with('reviewers')
      const { id } = await newBook('Reviewed', { reviewers: [{ byId: CYD, stars: 5 }, ANN] })
      const { reviewers } = await books.update(id, { reviewers: [ANN, CYD] })
      expect(reviewers.map(({ name, through }) => [name, through.stars, through.rank])).toEqual([
        ['Ann', 3, 0],
        ['Cyd', 5, 1],
      ])
      await expect(books.update(id, { reviewers: [{ byId: BOB, stars: 6 }] })).rejects.toThrow('stars:')
      expect((await books.get(id)).reviewers).toEqual(reviewers)
    })

    test('a missing target names the relation, and nothing is stored', async () => {
      const error = await failure(newBook('Lost', { genres: ['crime', 'opera'] }))
      expect(error).toMatchObject({ code: 'foreign_key_violation', fields: ['genres'] })
      expect(await app.db(Book).find({ title: 'Lost' })).toBeUndefined()
    })

    test('links go with either end', async () => {
      await app.db(Genre).create({ code: 'passing' })
      const { id } = await newBook('Passing', { genres: ['passing', 'poetry'] })
      await app.db(Genre).delete('passing')
      expect((await app.db(Book).with('genres').get(id)).genres).toEqual([{ code: 'poetry' }])
      await app.db(Book).delete(id)
      expect(await each('title', (await app.db(Genre).with('books').get('poetry')).books)).toEqual(['B1'])
    })
  })

  test('the relations of thousands of rows still load in one query', async () => {
    const rows = Array.from({ length: 1500 }, (_, at) => ({ name: `Crowd ${at}` }))
    const crowd = await app.db(Author).createMany(rows)
    await app.db(Profile).createMany(crowd.map(({ id, name }) => ({ authorId: id, bio: name })))
    const query = app.db(Author).where({ name: { startsWith: 'crowd' } })
    let loaded
    expect(await sent(async () => (loaded = await query.with('profile').all()))).toHaveLength(2)
    expect(loaded.filter(({ name, profile }) => profile.bio === name)).toHaveLength(1500)
  })
})
