import { Control, defineControl, Form, field, form, Invalid, message, model, policy, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { echo, errorsIn, outcome, started } from './support.tsx'

async function sender(definition, options = {}) {
  const app = await started({ ...options, routes: [echo('/', definition)] })
  const client = app.client()
  return {
    app,
    client,
    html: async () => (await client.get('/')).text(),
    send: async (values) => outcome(await client.submit('/', values)),
    post: async (values) => outcome(await client.post('/', { form: values })),
  }
}

test('clean-up filters run first, then the limits, then the validators', async () => {
  const code = field
    .text({ max: 4, pattern: /^[A-Z]+$/ })
    .clean('noSpaces', 'upperCase', (text) => text.replace('-', ''))
    .validate(async (text) => (text === 'NOPE' ? 'Not that one.' : undefined))
  const validate = (text, ctx) => text === 'PATH' && `Not at ${ctx.path}.`
  const { send } = await sender(form({ code }, { controls: { code: { validate } } }))
  expect(await send({ code: 'a b-c d' })).toEqual({ code: 'ABCD' })
  expect(await send({ code: 'a1' })).toEqual({ code: 'This does not have the expected form.' })
  expect(await send({ code: 'no pe' })).toEqual({ code: 'Not that one.' })
  expect(await send({ code: 'path' })).toEqual({ code: 'Not at /.' })
  expect(() => field.text().clean('uppercase')).toThrow('Did you mean "upperCase"?')
})

test('messages can be replaced by rule, and are then translated', async () => {
  const messages = { required: 'Tell us your age.', min: 'From {min} to {max}, please.', invalid: 'Digits, please.' }
  const Age = form({ age: field.integer({ min: 18, max: 99 }) }, { controls: { age: { messages } } })
  const { send, client } = await sender(Age, { translations: { de: { [messages.min]: 'Von {min} bis {max}.' } } })
  expect(
    [await send({}), await send({ age: 5 }), await send({ age: 'x' }), await send({ age: 100 })].map(({ age }) => age),
  ).toEqual(['Tell us your age.', 'From 18 to 99, please.', 'Digits, please.', 'The most allowed is 99.'])
  expect(await outcome(await client.submit('/', { age: 5 }, { headers: { 'accept-language': 'de' } }))).toEqual({
    age: 'Von 18 bis 99.',
  })
})

test('unique is checked along with the other rules, past the policy', async () => {
  const Member = model('member', { nick: field.text() })
  const Join = form(
    { nick: field.text(), age: field.integer() },
    { controls: { nick: { unique: Member, messages: { unique: 'In use.' } } } },
  )
  const { app, send } = await sender(Join, { models: [Member] })
  await app.db(Member).create({ nick: 'ann' })
  expect(await send({ nick: 'ann' })).toEqual({ nick: 'In use.', age: 'This field is required.' })
  expect(await send({ nick: 'bob', age: 1 })).toEqual({ nick: 'bob', age: 1 })
})

test('the everyday fields take their own values and refuse others', async () => {
  const { post } = await sender(
    form({
      color: field.color(),
      zone: field.timeZone(),
      day: field.weekday(),
      stay: field.dateRange({ max: '2027-12-31' }),
    }),
  )
  expect(await post({ color: 'FA0', zone: 'asia/kolkata', day: 'friday', stay: ['2027-01-01', '2027-01-01'] })).toEqual(
    {
      color: '#ffaa00',
      zone: 'Asia/Kolkata',
      day: 'friday',
      stay: { from: '2027-01-01', to: '2027-01-01' },
    },
  )
  expect(await post({ color: 'red;', zone: 'Mars/Base', day: 'someday', stay: ['2027-01-02', '2027-01-01'] })).toEqual({
    color: 'Enter a colour, like #1a6b54.',
    zone: 'Choose a time zone.',
    day: 'Choose one of the options.',
    stay: 'The last day cannot be before the first.',
  })
  expect((await post({ stay: ['2027-01-02', ''] })).stay).toBe('Enter the first and the last day.')
  expect((await post({ stay: ['2027-01-02', '2028-01-01'] })).stay).toBe('The most allowed is Dec 31, 2027.')
})

describe('options', () => {
  const Room = model('room', { name: field.text(), free: field.boolean(), secret: field.boolean().default(false) })
  const rooms = { models: [Room], policies: [policy(Room, { public: { read: { secret: false } } })] }
  const free = (ctx) => ctx.db(Room).where({ free: true })

  test('come from a list, a function or a query under the policy, and nothing else is accepted', async () => {
    const Booking = form(
      {
        floor: field.integer(),
        meals: field.list(field.text()),
        roomId: field.ref(Room),
        others: field.manyToMany(Room),
      },
      {
        controls: {
          floor: { options: [1, { value: 2, label: 'Top' }] },
          meals: { options: async () => ({ am: '<Breakfast>', pm: 'Dinner' }), control: 'select', max: 1 },
          roomId: { options: free },
          others: { options: (ctx) => free(ctx).limit(1), min: 1 },
        },
      },
    )
    const { app, html, send, post } = await sender(Booking, rooms)
    await app.db(Room).createMany([
      { name: 'Attic', free: true },
      { name: 'Busy', free: false },
      { name: 'Cellar', free: true, secret: true },
      { name: 'Den', free: true },
    ])
    expect(await html()).toMatch(/Top.*multiple.*&lt;Breakfast&gt;.*Attic.*Den.*Attic/)
    expect(await html()).not.toMatch(/Busy|Cellar/)
    const good = { floor: 2, meals: ['pm'], roomId: 4, others: [1] }
    expect(await send(good)).toEqual(good)
    for (const roomId of [2, 3]) {
      expect(Object.keys(await post({ floor: 3, meals: ['noon'], roomId, others: [1, 4] }))).toEqual(Object.keys(good))
    }
    expect(await send({ ...good, meals: ['am', 'pm'], others: [] })).toEqual({
      meals: 'Choose at most 1 option.',
      others: 'Choose at least 1 option.',
    })
  })

  test('of a big table come through a picker, which searches under the policy and keeps what is picked', async () => {
    const { app, client, html } = await sender(form({ note: field.text(), roomId: field.ref(Room) }), rooms)
    await app
      .db(Room)
      .createMany(Array.from({ length: 300 }, (_, at) => ({ name: `Room ${at + 1}`, free: true, secret: at === 251 })))
    const offered = (page) => [...page.matchAll(/<input type="radio"[^>]*>([^<]*)/g)].map(([, label]) => label)
    expect(offered(await html())).toHaveLength(8)

    const found = await client.submit('/', { '_find.roomId': '25 ROOM' }, { button: 'Search' })
    const page = await found.text()
    expect([found.status, errorsIn(page)]).toEqual([200, {}])
    expect(offered(page)).toEqual(['125', '225', '25', '250', '251', '253', '254', '255'].map((n) => `Room ${n}`))
    const again = await client.submit(found, { roomId: 253, '_find.roomId': '100%' }, { button: 'Search' })
    expect(offered(await again.text())).toEqual(['Room 253'])
    expect(await outcome(await client.submit(again, { note: 'Quiet' }))).toEqual({ note: 'Quiet', roomId: 253 })
  })
})

test('an app can add a control, replace a built-in one, and lay out the parts of any', async () => {
  const duration = defineControl({
    frame: 'legend',
    render: ({ attributes, texts }) => [0, 1].map((at) => <input {...attributes} value={texts[at]} />),
    show: (minutes) => [String(Math.floor(minutes / 60)), String(minutes % 60)],
    read([hours, minutes]) {
      if (Number(minutes) > 59) throw new Invalid([{ message: message('At most 59 minutes.') }])
      return Number(hours) * 60 + Number(minutes)
    },
  })
  const email = defineControl({ render: ({ attributes }) => <input class="ours" {...attributes} /> })
  const Call = form({ length: field.integer({ max: 200 }).control('duration'), email: field.email().optional() })
  const state = Call.blank({ length: 95 })
  const get = () => (
    <Form of={state}>
      <Control of={state} name="length" />
      <Control of={state} name="email" layout={({ label, input }) => <p>{[input, label]}</p>} />
    </Form>
  )
  const post = (ctx) => Call.submit(ctx, { valid: (values) => ctx.json(values) })
  const client = (await started({ controls: { duration, email }, routes: [route('/', { get, post })] })).client()
  expect(await (await client.get('/')).text()).toMatch(/value="1".*value="35".*<p><input class="ours"[^>]*><label/)
  const send = async (length) => (await outcome(await client.submit('/', { length }))).length
  expect([await send([2, 5]), await send([1, 60]), await send([4, 0])]).toEqual([
    125,
    'At most 59 minutes.',
    'The most allowed is 200.',
  ])
})

test('a page tells its forms apart, and a form its buttons', async () => {
  const buttons = { publish: 'Publish', draft: 'Keep as a draft', discard: { label: 'Discard', checks: false } }
  const Post = form(
    { title: field.text(), image: field.file().optional() },
    {
      buttons,
      validate: ({ title }, _ctx, { button }) => ({
        title: button === 'publish' && title.length < 3 && 'Too short to publish.',
      }),
    },
  )
  const Note = form({ text: field.text() })
  const post = async (ctx) =>
    (await Note.wasSent(ctx))
      ? Note.submit(ctx, { valid: (values) => ctx.json(values) })
      : Post.submit(ctx, {
          valid: ({ title, image }, { button }) => ctx.json([button, title, image?.name]),
          unchecked: (button) => ctx.json([button]),
        })
  const client = (
    await started({
      routes: [route('/', { get: () => [<Form of={Post.blank()} />, <Form of={Note.blank()} />], post })],
    })
  ).client()
  const press = async (button, values) => outcome(await client.submit('/', values, { button }))
  expect(await press('Save', { text: 'Hi' })).toEqual({ text: 'Hi' })
  expect(await press('Publish', { title: 'A' })).toEqual({ title: 'Too short to publish.' })
  expect(await press('Keep as a draft', { title: 'A', image: new File(['x'], 'x.txt') })).toEqual([
    'draft',
    'A',
    'x.txt',
  ])
  expect(await press('Discard', {})).toEqual(['discard'])
  expect((await client.post('/', { form: { title: 'Long', _button: 'destroy' } })).status).toBe(400)
})

describe('bot protection', () => {
  const WORDS = 'zero one two three four five six seven eight nine'.split(' ')
  const again = /please wait a moment and send this again/

  async function solve(page) {
    const [, task, words] = /Type these as digits, ([^:]+): ([a-z, ]+)/.exec(await page.text())
    const digits = words.split(', ').map((word) => WORDS.indexOf(word))
    return {
      'the last one first': digits.toReversed(),
      'leaving out the first': digits.slice(1),
      'leaving out the last': digits.slice(0, -1),
    }[task].join(' ')
  }

  test('refuses a form that is too quick, too old, trapped or was never shown, and a person can send it again', async () => {
    const { app, client } = await sender(form({ text: field.text() }, { bots: true }))
    app.clock.set('2027-01-01T00:00:00Z')
    const page = await client.get('/')
    const quick = await client.submit(page, { text: 'Kept' })
    expect(await quick.text()).toMatch(again)
    app.clock.advance({ seconds: 2 })
    expect(await (await client.submit(page, { text: 'Spam', _homepage: 'x' })).text()).toMatch(again)
    expect(await (await client.post('/', { form: { text: 'Spam' } })).text()).toMatch(again)
    expect(await outcome(await client.submit(quick))).toEqual({ text: 'Kept' })
    expect(await (await client.submit(page, { text: 'Reused' })).text()).toMatch(again)

    const old = await client.get('/')
    app.clock.advance({ days: 1 })
    expect(await (await client.submit(old, { text: 'Late' })).text()).toMatch(again)
  })

  test('asks a question in words, which allows one try and outlasts other mistakes', async () => {
    const { client } = await sender(form({ text: field.text() }, { bots: { seconds: 0, captcha: true } }))
    const first = await client.get('/')
    const wrong = await client.submit(first, { text: 'Hi', _answer: '1' })
    const [firstAnswer, answer] = [await solve(first), await solve(wrong.clone())]
    expect(errorsIn(await wrong.text())).toEqual({ _answer: 'That was not the answer. Try this new question.' })
    expect((await client.submit(first, { text: 'Hi', _answer: firstAnswer })).status).toBe(422)

    const slip = await client.submit(wrong, { text: '', _answer: answer })
    const twice = await Promise.all([1, 2].map(() => client.submit(slip, { text: 'Hi' })))
    expect(twice.map(({ status }) => status).sort()).toEqual([200, 303])
  })
})
