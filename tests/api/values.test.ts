import { field, model, policy, sql } from 'purlin'
import { api } from 'purlin/api'
import { afterEach, expect, test, vi } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { caller, fieldsOf, OPEN, query } from './support.ts'

const KINDS = {
  text: [field.text(), ' ship it 🚢 𠮷 '],
  longText: [field.longText(), 'one\r\ntwo\n'],
  email: [field.email(), 'Ann@example.com'],
  url: [field.url(), 'https://example.com/a?b=c'],
  uuid: [field.uuid(), '0194bbb6-7a40-7c3e-9d1a-5f2b8c4e6a10'],
  choice: [field.choice(['a', 'b']), 'b'],
  choices: [field.weekdays(), ['monday', 'friday']],
  integer: [field.integer(), -Number.MAX_SAFE_INTEGER],
  bigint: [field.bigint(), '9223372036854775807'],
  float: [field.float(), 0.1 + 0.2],
  decimal: [field.decimal({ precision: 19, scale: 2 }), '12345678901234567.89'],
  money: [field.money({ currency: 'EUR' }), '71.43'],
  date: [field.date(), '2025-03-01'],
  time: [field.time(), '09:30:00'],
  instant: [field.instant(), '2025-03-01T23:59:59.123Z'],
  boolean: [field.boolean(), false],
  json: [field.json(), { zebra: 'ship it 🚢 𠮷', a: [1, null, { increment: 1 }] }],
  translated: [field.translated(), { de: 'Lampe', en: 'Lamp' }],
  bytes: [field.bytes(), 'AP8Q+w=='],
  color: [field.color(), '#1a6b54'],
  zone: [field.timeZone(), 'Asia/Tokyo'],
  range: [field.dateRange(), { from: '2027-01-01', to: '2027-01-31' }],
  list: [field.list(field.decimal({ precision: 5, scale: 2 })), ['2.50', '1.00']],
}
const byKind = (pick) => Object.fromEntries(Object.entries(KINDS).map(([name, pair]) => [name, pick(...pair)]))
const VALUES = byKind((_, value) => value)

const Sample = model('sample', {
  ...byKind((one) => one.optional()),
  twice: field
    .float()
    .optional()
    .computed((column) => sql`${column('float')} * 2`),
})
const Company = model('company', {
  newsletter: field.boolean().default(true),
  vatNumber: field.text().optional().unique(),
  days: field.weekdays(),
  sample: field.ref(Sample).optional(),
  logo: field.file({ max: 10 }).optional(),
  papers: field.file({ count: 2 }).optional(),
})
const Word = model('word', { text: field.text({ min: 0 }), uses: field.integer().default(0) }, { key: ['text'] })
const Rate = model(
  'rate',
  { code: field.text(), day: field.date(), serial: field.bigint(), value: field.float() },
  { key: ['code', 'day', 'serial'] },
)
const models = [Sample, Company, Word, Rate]

afterEach(() => vi.unstubAllEnvs())

onEachDatabase('values in the API', ({ url }) => {
  const policies = models.map((one) => policy(one, OPEN))
  const app = sharedApp({ database: url, models, policies, modules: [api({ models, docs: true })] })
  const { get, post, patch, delete: remove } = caller(app)

  test.each(['Asia/Tokyo', 'America/Los_Angeles'])('every kind comes back as it was sent, in %s', async (zone) => {
    vi.stubEnv('TZ', zone)
    const created = await post('/sample', VALUES)
    const { id } = created.body
    const expected = { id, ...VALUES, twice: VALUES.float * 2 }
    expect(created).toMatchObject({ status: 201, body: expected })
    expect(created.headers.get('location')).toBe(`/api/sample/${id}`)
    const read = await get(`/sample/${id}`)
    expect([read.body, read.etag]).toEqual([expected, created.etag])
    expect((await get(`/sample?id=${id}`)).body.items).toEqual([expected])
    expect((await post('/company?with=sample', { sampleId: id })).body.sample).toEqual(expected)
    expect(await app.db(Sample).get(id)).toMatchObject({
      bigint: 2n ** 63n - 1n,
      bytes: new Uint8Array([0, 255, 16, 251]),
      instant: new Date(VALUES.instant),
    })

    const empty = byKind(() => null)
    expect((await patch(`/sample/${id}`, empty)).body).toEqual({ id, ...empty, twice: null })
    expect((await patch(`/sample/${id}`, VALUES)).body).toEqual(expected)
  })

  test('every kind that can be compared is found by its JSON, and by a parameter', async () => {
    const { id } = (await post('/sample', VALUES)).body
    const other = (await post('/sample', {})).body.id
    for (const [name, value] of Object.entries(VALUES).filter(([, value]) => typeof value !== 'object')) {
      for (const test of [{ [name]: value }, { filter: JSON.stringify({ [name]: { in: [value] } }) }]) {
        const { body } = await get(`/sample${query({ ...test, 'id[in]': `${id},${other}`, fields: 'id' })}`)
        expect([name, body.items]).toEqual([name, [{ id }]])
      }
    }
    expect((await get(`/sample?id=${id}&choices=friday&translated[contains]=lampe`)).body.total).toBe(1)
  })

  test('a value of the wrong kind is refused by its field, with all the others', async () => {
    const wrong = { text: 1, integer: '1', bigint: 1.5, date: '2025-02-30', instant: '2025-03-01', boolean: 0 }
    const answer = await post('/sample', wrong)
    expect(answer).toMatchObject({ status: 422, body: { code: 'invalid' } })
    expect(fieldsOf(answer)).toEqual(Object.keys(wrong))
    expect((await post('/sample', { bytes: 'no base64!' })).body.errors[0].detail).toBe('Enter Base64 text.')
  })

  test('a JSON number is taken only while no digit can have been lost', async () => {
    const send = (body) => post('/sample', undefined, { body })
    expect((await send('{"decimal":9.5,"bigint":12}')).body).toMatchObject({ decimal: '9.50', bigint: '12' })
    for (const body of ['{"decimal":10000000000000000.01}', '{"bigint":9007199254740993}', '{"float":1e999}'])
      expect((await send(body)).status).toBe(422)
  })

  test('a PATCH leaves alone what it omits, and empties what it empties', async () => {
    const rows = []
    for (const vatNumber of ['DE1', 'DE2'])
      rows.push((await post('/company', { vatNumber, newsletter: false, days: ['friday', 'monday'] })).body)
    expect((await patch(`/company/${rows[0].id}`, {})).body).toEqual(rows[0])
    for (const [at, vatNumber] of [null, ''].entries()) {
      const { body } = await patch(`/company/${rows[at].id}`, { vatNumber, days: [] })
      expect(body).toMatchObject({ newsletter: false, vatNumber: null, days: [] })
    }
    expect((await get('/company?vatNumber[isNull]=true&newsletter=false')).body.total).toBe(2)
  })

  test('increments are exact', async () => {
    const { id } = (await post('/sample', { decimal: VALUES.decimal, bigint: '9007199254740993' })).body
    const { body } = await patch(`/sample/${id}`, { decimal: { increment: '71.43' }, bigint: { increment: '2' } })
    expect(body).toMatchObject({ decimal: '12345678901234639.32', bigint: '9007199254740995' })
  })

  test('a file is sent as Base64, read at its url, and kept when it is sent back', async () => {
    const upload = (text) => ({ name: 'Überweisung 請求書.txt', content: btoa(text) })
    const { id, logo, papers } = (await post('/company', { logo: upload('ten bytes!'), papers: [upload('a')] })).body
    expect(logo).toMatchObject({ name: 'Überweisung 請求書.txt', type: 'text/plain', size: 10 })
    expect(await (await app.fetch(logo.url)).text()).toBe('ten bytes!')
    const { body } = await patch(`/company/${id}`, { logo, papers: [...papers, upload('b')] })
    expect(body).toMatchObject({ logo, papers: [papers[0], { size: 1 }] })
    expect(fieldsOf(await patch(`/company/${id}`, { logo: upload('eleven bytes') }))).toEqual(['logo'])
    expect(fieldsOf(await post('/company', { logo }))).toEqual(['logo'])
  })

  test.each(['a/b', '50% ?#&;', ' a ', 'ü🚢', 'a.json', '.', '..', '', '=1', '%2F'])('the key %j', async (text) => {
    const address = (await post('/word', { text })).headers.get('location').replace('/api', '')
    expect((await get(address)).body).toEqual({ text, uses: 0 })
    expect((await patch(address, { uses: 1 })).body).toEqual({ text, uses: 1 })
    expect((await remove(address)).status).toBe(204)
    expect((await get(address)).status).toBe(404)
  })

  test('a key of several fields has a segment for each, and is a list in JSON', async () => {
    const rate = { code: 'EUR/USD', day: '2027-01-31', serial: '9007199254740993', value: 1.1 }
    const address = '/rate/EUR%2FUSD/2027-01-31/9007199254740993'
    expect((await post('/rate', rate)).headers.get('location')).toBe(`/api${address}`)
    const update = { action: 'update', model: 'rate', key: [rate.code, rate.day, rate.serial], values: { value: 2 } }
    expect((await post('/_batch', { operations: [update] })).status).toBe(200)
    expect((await get(address)).body).toEqual({ ...rate, value: 2 })
    for (const wrong of ['/rate/EUR%2FUSD/soon/1', '/rate/EUR%2FUSD', '/sample/abc', '/word/%00', '/sample/1e400'])
      expect((await get(wrong)).status).toBe(404)
    expect((await post('/rate', rate)).status).toBe(409)
  })
})
