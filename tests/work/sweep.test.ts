import { databaseStorage } from 'purlin'
import { expect, test } from 'vitest'
import { appWith } from '../web/support.ts'

test('a file that cannot be removed does not keep the sweep from the others, and is tried again', async () => {
  const usual = databaseStorage()
  const asked = []
  const remove = (key, app) => (asked.push(key) === 1 ? Promise.reject(new Error('Locked')) : usual.delete(key, app))
  const app = await appWith({ storage: { ...usual, delete: remove } })
  for (const name of ['a.txt', 'b.txt']) await app.uploads.save(Buffer.from('text'), { name })
  app.clock.advance({ days: 1 })
  await expect(app.uploads.sweep()).rejects.toThrow('Locked')
  expect(new Set(asked).size).toBe(2)
  app.clock.advance({ minutes: 15 })
  expect(await app.uploads.sweep()).toBe(1)
})
