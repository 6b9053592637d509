import { Forbidden, field, hasProperty, Invalid, model, NotFound, policy, tagged } from 'purlin'
import { expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { each } from './support.ts'

const Article = model('article', { title: field.text(), draft: field.boolean().default(false) }, { softDelete: true })
const Part = model('part', { code: field.text({ max: 20 }), size: field.integer() }, { key: ['code', 'size'] })
const Photo = model('photo', { article: field.ref(Article, { onDelete: 'cascade' }) }, { key: 'uuid' })

const policies = [policy(Article, { read: () => ({ draft: false }) })]

onEachDatabase('links, tags and properties', ({ url }) => {
  const app = sharedApp({ database: url, models: [Article, Part, Photo], policies })
  const articles = async (...titles) => each('id', await app.db(Article).createMany(titles.map((title) => ({ title }))))
  const titles = async (links) => (await links).map(({ row }) => row.title)

  test('a link joins rows of any models, and is read from both ends', async () => {
    const [id] = await articles('Guide')
    const part = await app.db(Part).create({ code: 'a/b~ ', size: 4 })
    const photo = await app.db(Photo).create({ articleId: id })
    const links = app.db.links(Article, id)
    await links.add('uses', Part, part, { comment: 'Step 3' })
    await links.add('shows', Photo, photo.id)
    expect(await links.outgoing()).toEqual([
      { type: 'shows', comment: null, model: Photo, row: photo },
      { type: 'uses', comment: 'Step 3', model: Part, row: part },
    ])
    expect(await links.outgoing({ model: Part })).toHaveLength(1)
    await expect(links.outgoing({ modle: Part })).rejects.toThrow('Did you mean "model"?')
    expect(await app.db.links(Part, part).incoming({ type: 'uses' })).toMatchObject([
      { comment: 'Step 3', row: { id } },
    ])
    expect([await links.remove('uses', Part, part), await links.remove('uses', Part, part)]).toEqual([true, false])
    await expect(links.add('uses', Article, 9999)).rejects.toThrow(NotFound)
  })

  test('links keep their order, and adding one again moves it', async () => {
    const [from, a, b, c] = await articles('From', 'a', 'b', 'c')
    const links = app.db.links(Article, from)
    await links.add('next', Article, a, { comment: 'kept' })
    await Promise.all([b, b].map((to) => links.add('next', Article, to)))
    await links.add('next', Article, c, { position: 0 })
    expect(await titles(links.outgoing())).toEqual(['c', 'a', 'b'])
    await links.add('next', Article, a, { position: 99 })
    expect((await links.outgoing()).at(-1)).toMatchObject({ comment: 'kept', row: { title: 'a' } })
  })

  test('a link to a row in the trash is hidden until the row is restored', async () => {
    const [from, to] = await articles('From', 'To')
    const links = app.db.links(Article, from)
    await links.add('next', Article, to)
    await app.db(Article).delete(to)
    expect(await links.outgoing()).toEqual([])
    await app.db(Article).restore(to)
    expect(await titles(links.outgoing())).toEqual(['To'])
  })

  test('tags are kept by language, tidied, and can be filtered by', async () => {
    const [one, two] = await articles('One', 'Two')
    const tags = app.db.tags(Article, one)
    await tags.add([' big   news ', 'big news', 'cafe\u0301', ''])
    await tags.set(['Neu', 'alt'], { language: 'de_at' })
    await tags.remove('alt', { language: 'de-AT' })
    await app.db.tags(Article, two).add('Neu')
    expect(await tags.byLanguage()).toEqual({ '': ['big news', 'café'], 'de-AT': ['Neu'] })
    expect(await tags.list({ language: 'fr' })).toEqual([])
    expect(await each('title', app.db(Article).where(tagged('Neu')))).toEqual(['One', 'Two'])
    expect(await each('title', app.db(Article).where(tagged('Neu', { language: 'de-AT' })))).toEqual(['One'])
    expect(await each('title', app.db(Article).where({ AND: [tagged('Neu'), { NOT: tagged('café') }] }))).toEqual([
      'Two',
    ])
    await expect(tags.set(['fine', 'x'.repeat(101)])).rejects.toThrow(Invalid)
    await expect(tags.add([undefined])).rejects.toThrow('A tag must be text')
    await expect(tags.add('x', { language: 'not a language' })).rejects.toThrow('not a language tag')
    expect(await tags.list()).toEqual(['big news', 'café'])
  })

  test('properties hold JSON, and can be filtered by, whatever the key', async () => {
    const [part] = await app.db(Part).createMany([1, 2].map((size) => ({ code: 'x/~', size })))
    const properties = app.db.properties(Part, part)
    await properties.set({ volts: 230, colour: 'red', pins: [1, 2], sealed: false })
    await properties.set({ colour: null, volts: 110 })
    expect(await properties.all()).toEqual({ volts: 110, pins: [1, 2], sealed: false })
    expect([await properties.get('sealed'), await properties.get('colour')]).toEqual([false, undefined])
    expect(await app.db(Part).where(hasProperty('volts')).all()).toEqual([part])
    expect(await app.db(Part).where(hasProperty('volts', 110)).count()).toBe(1)
    expect(await app.db(Part).where(hasProperty('volts', '110')).count()).toBe(0)
    await expect(properties.set({ when: new Date() })).rejects.toThrow(Invalid)
  })

  test("the row's own policy guards them", async () => {
    const [open, hidden] = await articles('Open', 'Hidden')
    await app.db(Article).update(hidden, { draft: true })
    await app.db.links(Article, open).add('next', Article, hidden)
    const [reader, editor] = [app.dbAs(actor(1)), app.dbAs(actor(2, 'article.update'))]
    expect(await reader.links(Article, open).outgoing()).toEqual([])
    await expect(reader.tags(Article, hidden).list()).rejects.toThrow(NotFound)
    await expect(reader.properties(Article, open).set({ a: 1 })).rejects.toThrow(Forbidden)
    await expect(editor.links(Article, open).add('also', Article, hidden)).rejects.toThrow(NotFound)
    await editor.tags(Article, open).add('mine')
    await app.db.tags(Article, hidden).add('mine')
    expect(await each('title', reader(Article).where(tagged('mine')))).toEqual(['Open'])
  })

  test('they go when their row goes, by cascade too, so that no later row inherits them', async () => {
    const [id, other] = await articles('Doomed', 'Other')
    const photo = await app.db(Photo).create({ articleId: id })
    await app.db.tags(Photo, photo.id).add('old')
    await app.db.properties(Article, id).set({ old: true })
    await app.db.links(Article, other).add('next', Article, id)
    expect(await app.db(Photo).where(tagged('old')).count()).toBe(1)
    await app.db(Article).purge(id)

    await app.db(Article).create({ id, title: 'Reborn' })
    await app.db(Photo).create(photo)
    expect(await app.db.tags(Photo, photo.id).list()).toEqual([])
    expect(await app.db.properties(Article, id).all()).toEqual({})
    expect(await app.db.links(Article, other).outgoing()).toEqual([])
  })
})
