import { field, model, previewImport, route } from 'purlin'
import { expect, test } from 'vitest'
import { appWith, jsonOf } from '../web/support.ts'
import { csv } from './support.ts'

const Room = model('room', {
  size: field.choice({ s: 'Small', l: 'Large' }),
  gear: field.choices({ tv: 'Screen', wb: 'Whiteboard' }),
  open: field.boolean(),
})

test("a preview shows choices by their labels, in the reader's language", async () => {
  const file = csv('size,gear,open', 's,tv; wb,true', 'Large,Whiteboard,false', 'huge,tv,true')
  const app = await appWith({
    models: [Room],
    translations: { de: { Small: 'Klein', Screen: 'Bildschirm' } },
    routes: [route('/', async (ctx) => ctx.json((await previewImport({ db: ctx.db.sudo() }, Room, file)).sample))],
  })
  const sample = await jsonOf(app.fetch('/', { headers: { 'accept-language': 'de' } }))
  expect(sample.map(({ cells }) => cells)).toEqual([
    ['Klein', 'Bildschirm, Whiteboard', 'Ja'],
    ['Large', 'Whiteboard', 'Nein'],
    ['huge', 'Bildschirm', 'Ja'],
  ])
})
