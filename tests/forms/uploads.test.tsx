import { randomBytes } from 'node:crypto'
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { request } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { databaseStorage, diskStorage, Form, field, fileUrl, form, model, policy, route, sql } from 'purlin'
import { auth, User } from 'purlin/auth'
import sharp from 'sharp'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { databases, sharedApp } from '../support/databases.ts'
import { errorsIn, PNG, QUIET } from './support.tsx'

const Folder = model('folder', { name: field.text() })
const Paper = model(
  'paper',
  {
    title: field.text(),
    owner: field.ref(User),
    folder: field.ref(Folder, { onDelete: 'cascade' }).optional(),
    scan: field.file({ max: 200_000 }).optional(),
    photos: field.file({ count: 2, types: ['image/*'], thumbnails: { small: { width: 40, height: 40 } } }).optional(),
    salary: field.file().optional().restricted({ read: 'payroll' }),
  },
  { softDelete: true },
)
const PaperForm = form(Paper, ['title', 'scan', 'photos'])
const own = (user) => ({ ownerId: user.id })
const pdf = (size) => Buffer.concat([Buffer.from('%PDF-1.7\n'), randomBytes(size - 9)])
const folder = mkdtempSync(join(tmpdir(), 'purlin-test-'))
afterAll(() => rmSync(folder, { recursive: true }))

const places = [
  { name: 'on disk', storage: diskStorage({ folder }) },
  ...databases.map(({ name, url }) => ({ name: `in ${name}`, url, storage: databaseStorage() })),
]

describe.each(places)('files kept $name', ({ url, storage }) => {
  const app = sharedApp({
    database: url,
    storage,
    logger: QUIET,
    modules: [auth()],
    models: [Folder, Paper],
    policies: [policy(Paper, { read: own, create: own, update: own })],
    routes: [
      route('/papers', {
        require: 'user',
        get: () => <Form of={PaperForm.blank()} />,
        post: (ctx) =>
          PaperForm.submit(ctx, {
            async valid(values) {
              const paper = await ctx.db(Paper).create({ ...values, ownerId: ctx.user.id })
              if (values.title === 'Broken') throw new Error('broken')
              return ctx.redirect(`/papers/${paper.id}`)
            },
          }),
      }),
      route('/papers/:id', {
        get: async (ctx) => <Form of={PaperForm.edit(await ctx.db(Paper).get(ctx.params.id))} method="put" />,
        put: (ctx) =>
          PaperForm.submit(ctx, {
            valid: async (values) => ctx.json(await ctx.db(Paper).update(ctx.params.id, values)),
          }),
      }),
    ],
  })
  let ann, bob, client
  beforeAll(async () => {
    ann = await app.createUser({ email: 'ann@example.com' })
    bob = await app.createUser({ email: 'bob@example.com' })
    client = app.client(ann)
  })

  /** How many files the storage holds any bytes of. It must agree with the records. */
  async function kept() {
    const count = async (statement) => (await app.db.sql(statement).all()).length
    const stored = url
      ? await count(sql`select distinct ${sql.id('file')} from purlin_file_chunks`)
      : readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile()).length
    expect(await count(sql`select state from purlin_uploads`)).toBe(stored)
    return stored
  }
  const paperAt = (response) => app.db(Paper).get(Number(response.headers.get('location').split('/').at(-1)))
  const upload = async (values) => paperAt(await client.submit('/papers', { title: 'Paper', ...values }))

  test('keep their name, bytes and true type, on the page and in the download', async () => {
    const [name, bytes] = ['Überweisung "請求書" <b>.pdf', pdf(5000)]
    const paper = await upload({ scan: new File([bytes], name, { type: 'image/png' }) })
    expect(paper.scan).toEqual({ id: expect.any(String), name, type: 'application/pdf', size: 5000 })
    expect(await (await client.get(`/papers/${paper.id}`)).text()).toMatch(/Überweisung \S+請求書\S+ &lt;b&gt;.pdf/)
    const download = await client.get(fileUrl(paper.scan, { download: true }))
    expect(decodeURIComponent(download.headers.get('content-disposition'))).toMatch(
      new RegExp(`^attachment.*UTF-8''${name}$`),
    )
    expect(Buffer.from(await download.arrayBuffer())).toEqual(bytes)
  })

  test('one byte over the limit is refused each time and leaves nothing, and exactly the limit is stored whole', async () => {
    const before = await kept()
    for (const _ of [1, 2, 3]) {
      const refused = await client.submit('/papers', { title: 'Large', scan: new File([pdf(200_001)], 'large.pdf') })
      expect(errorsIn(await refused.text())).toEqual({ scan: 'A file can be at most 200 kB.' })
    }
    expect(await kept()).toBe(before)
    const bytes = pdf(200_000)
    const { scan } = await upload({ scan: new File([bytes], 'large.pdf') })
    expect((await buffer(await app.uploads.open(scan))).equals(bytes)).toBe(true)
  })

  test('are limited in number and by what they really are', async () => {
    const errors = async (...photos) =>
      errorsIn(await (await client.submit('/papers', { title: 'x', photos })).text()).photos
    const png = new File([PNG], 'a.png')
    expect(await errors(png, png, png)).toBe('Not uploaded: a.png. Choose at most 2 files.')
    expect(await errors(new File(['<html><script>'], 'a.png', { type: 'image/png' }))).toMatch(/type text\/html/)
    expect(await errors(new File(['<?xml version="1.0"?><!-- c --><svg/>'], 'a.png'))).toMatch(/type image\/svg\+xml/)
    expect(await errors(new File(['BMW, 3 cars'], 'a.csv'))).toMatch(/type text\/csv/)
    expect(await errors(new File([], 'a.png'))).toBe('Not uploaded: a.png. This file is empty.')
  })

  test('stay in a form that comes back with errors, and can be kept, added to, replaced and removed', async () => {
    const refused = await client.submit('/papers', {
      scan: new File(['one'], 'one.txt'),
      photos: new File([PNG], 'a.png'),
    })
    expect(await refused.text()).toContain('one.txt')
    const paper = await paperAt(await client.submit(refused, { title: 'Fixed' }))
    const edit = async (values) => {
      const { scan, photos } = await (await client.submit(`/papers/${paper.id}`, values)).json()
      return [scan?.name, photos?.map(({ name }) => name).join()]
    }
    expect(await edit({})).toEqual(['one.txt', 'a.png'])
    expect(await edit({ scan: new File(['two'], 'two.txt'), photos: new File([PNG], 'b.png') })).toEqual([
      'two.txt',
      'a.png,b.png',
    ])
    expect((await client.get(fileUrl(paper.scan))).status).toBe(404)
    expect(await edit({ scan: null, photos: null })).toEqual([undefined, undefined])
  })

  test('open only for those who may read the row and the field, and cannot be taken by another row', async () => {
    const { id, scan } = await upload({ scan: new File(['private'], 'p.txt') })
    const salary = await app.uploads.save(Buffer.from('1000'), { name: 's.txt' })
    const status = async (who, file) => (await who.get(fileUrl(file))).status
    expect(await status(client, salary)).toBe(404)
    await app.db(Paper).update(id, { salary })
    expect([
      await status(client, scan),
      await status(client, salary),
      await status(app.client(bob), scan),
      await status(app.client(), scan),
    ]).toEqual([200, 404, 404, 303])

    const papers = app.dbAs(bob)(Paper)
    await expect(papers.create({ title: 'Stolen', ownerId: bob.id, scan })).rejects.toThrow('no longer there')
    const mine = await app.uploads.save(Buffer.from('<html>'), { name: 'a.html' })
    await expect(
      papers.create({ title: 'Disguised', ownerId: bob.id, scan: { ...mine, type: 'application/pdf' } }),
    ).rejects.toThrow('no longer there')
    const forged = await app.client(bob).post('/papers', { form: { title: 'Forged', scan: JSON.stringify(scan) } })
    expect(errorsIn(await forged.text())).toEqual({ scan: 'Upload a file.' })
  })

  test.each(['<!doctype html><script>alert(1)</script>', '<svg onload="alert(1)"/>', '<?xml version="1.0"?><a/>'])(
    'like %s are saved, not run',
    async (text) => {
      const { headers } = await client.get(fileUrl((await upload({ scan: new File([text], 'a.png') })).scan))
      expect(headers.get('content-disposition')).toMatch(/^attachment/)
      expect(headers.get('content-security-policy')).toMatch(/^sandbox; default-src 'none'/)
      expect(headers.get('x-content-type-options')).toBe('nosniff')
    },
  )

  test('are served in ranges, across the pieces that they are stored in, and with an ETag', async () => {
    const bytes = pdf(700_000)
    const salary = await app.uploads.save(bytes, { name: 'long.pdf' })
    const boss = await app.createUser({ email: 'boss@example.com', permissions: ['payroll'] })
    await app.db(Paper).create({ title: 'Long', ownerId: boss.id, salary })
    const get = (headers) => app.client(boss).get(fileUrl(salary), { headers })
    const part = async (range) => Buffer.from(await (await get({ range })).arrayBuffer())
    expect((await part('bytes=262143-524288')).equals(bytes.subarray(262_143, 524_289))).toBe(true)
    expect(await part('bytes=-5')).toEqual(bytes.subarray(-5))
    expect((await get({ range: 'bytes=700000-' })).status).toBe(416)
    expect((await get({ 'if-none-match': (await get({})).headers.get('etag') })).status).toBe(304)
  })

  test('have the thumbnails that their field declares, made once', async () => {
    const wide = await sharp({ create: { width: 400, height: 200, channels: 3, background: 'teal' } })
      .jpeg()
      .toBuffer()
    const [photo] = (await upload({ photos: new File([wide], 'wide.jpg') })).photos
    const before = await kept()
    const small = async () =>
      sharp(await (await client.get(fileUrl(photo, { thumbnail: 'small' }))).arrayBuffer()).metadata()
    for (const made of [...(await Promise.all([small(), small()])), await small()])
      expect(made).toMatchObject({ format: 'webp', width: 40, height: 20 })
    expect(await kept()).toBe(before + 1)
    expect((await client.get(fileUrl(photo, { thumbnail: 'huge' }))).status).toBe(404)
    expect((await app.client(bob).get(fileUrl(photo, { thumbnail: 'small' }))).status).toBe(404)
  })

  test('are stored once by a form that is sent twice, and not at all by one that fails', async () => {
    const [before, page] = [await kept(), await client.get('/papers')]
    const send = (title) => client.submit(page, { title, scan: new File(['same'], 'same.txt') })
    await Promise.all([send('Twice'), send('Twice')])
    expect((await send('Broken')).status).toBe(500)
    expect([await app.db(Paper).where({ title: 'Twice' }).count(), await kept()]).toEqual([1, before + 1])
  })

  test('leave nothing behind when the connection breaks or the body is cut short', async () => {
    const [before, site] = [await kept(), await app.listen({ port: 0 })]
    const part = (name) => `--b\r\nContent-Disposition: form-data; name="${name}"; filename="a"\r\n\r\n`
    const start = Buffer.concat([Buffer.from(part('photos')), PNG, Buffer.from(`\r\n${part('scan')}`), pdf(150_000)])
    const headers = {
      'content-type': 'multipart/form-data; boundary=b',
      origin: site,
      cookie: client.cookies.headerFor('/'),
    }
    const sending = request(`${site}/papers`, { method: 'POST', headers }).on('error', () => {})
    sending.write(start)
    await expect
      .poll(async () => (await app.db.sql`select state from purlin_uploads`.all()).length, { timeout: 20_000 })
      .toBe(before + 2)
    sending.destroy()
    await expect.poll(kept, { timeout: 20_000 }).toBe(before)

    expect((await fetch(`${site}/papers`, { method: 'POST', headers, body: start })).status).toBe(400)
    expect(await kept()).toBe(before)
  })

  test('are swept when abandoned, replaced or deleted in any way, and only then', async () => {
    const swept = (time) => {
      app.clock.advance(time)
      return app.uploads.sweep()
    }
    await app.db(Paper).withDeleted().everyRow().purgeMany()
    await swept({ days: 1 })
    expect(await kept()).toBe(0)

    const { id: folderId } = await app.db(Folder).create({ name: 'Old' })
    const file = () => app.uploads.save(Buffer.from('text'), { name: 'a.txt' })
    const paper = async (values) => app.db(Paper).create({ title: 'x', ownerId: ann.id, scan: await file(), ...values })
    const [replaced, trashed, moved] = [
      await paper(),
      await paper(),
      await paper(),
      await paper({ folderId }),
      await file(),
    ]
    await app.db(Paper).update(replaced.id, { scan: await file() })
    await app.db(Paper).delete(trashed.id)
    await app.db(Folder).delete(folderId)
    await app.db.sql`update paper set id = 9999 where id = ${moved.id}`.run()
    expect([await swept({ hours: 23 }), await swept({ hours: 1 }), await swept({ days: 7 }), await kept()]).toEqual([
      1, 1, 1, 3,
    ])
    expect(await (await app.client(ann).get(fileUrl(moved.scan))).text()).toBe('text')
  })
})
