import { testApp } from 'purlin/testing'
import { afterAll, expect, test } from 'vitest'
import { Note } from '../app/models/note.ts'
import application from '../app.ts'

const app = await testApp(application.options)
afterAll(() => app.close())

const ann = await app.createUser({ email: 'ann@example.com' })
const bob = await app.createUser({ email: 'bob@example.com' })

test('a guest is asked to sign in', async () => {
  const response = await app.client().get('/notes')
  expect(response.headers.get('location')).toBe('/login?next=%2Fnotes')
})

test('a new note shows in the list', async () => {
  const response = await app.client(ann).submit('/notes', { title: 'Buy nails' }, { follow: true })
  expect(await response.text()).toContain('Buy nails')
})

test('nobody else can open it', async () => {
  const note = await app.db(Note).create({ title: 'Private', authorId: ann.id })
  expect((await app.client(ann).get(`/notes/${note.id}`)).status).toBe(200)
  expect((await app.client(bob).get(`/notes/${note.id}`)).status).toBe(404)
})
