import { beforeAll, expect, test } from 'vitest'
import { accessibilityViolations, inBrowser } from '../support/browser.ts'
import { sharedApp } from '../support/databases.ts'
import { Event, events, seed } from './every-control.tsx'
import { PNG } from './support.tsx'

const poster = { name: 'Plakat ü.png', mimeType: 'image/png', buffer: PNG }

inBrowser('a form with every control', (open) => {
  const app = sharedApp(events)
  let site
  beforeAll(async () => {
    await seed(app)
    site = await app.listen({ port: 0 })
  })

  async function visit(path, options = {}) {
    const page = await open({ timezoneId: 'Europe/Berlin', ...options })
    const seen = { loads: 0, complaints: [] }
    page.on('load', () => seen.loads++)
    page.on('pageerror', (error) => seen.complaints.push(error.message))
    page.on(
      'console',
      (line) => line.type() === 'error' && !line.text().includes('422') && seen.complaints.push(line.text()),
    )
    await page.goto(site + path)
    return { page, seen, named: (name) => page.locator(`[name="${name}"]:not([type=hidden])`) }
  }

  test.each([true, false])(
    'is filled in, refused, put right, saved and saved again; JavaScript: %s',
    async (javaScriptEnabled) => {
      const { page, seen, named } = await visit('/events', { javaScriptEnabled })
      const press = (name) => page.getByRole('button', { name, exact: true }).click()
      const checkAccessibility = async () =>
        javaScriptEnabled && expect(await accessibilityViolations(page)).toEqual([])
      // The first page tells the server the browser's time zone.
      await page.reload()
      await checkAccessibility()

      const typed = {
        ...{ name: 'Taken', about: 'One\nTwo', contact: 'ann@example.com', site: 'https://example.com', seats: '40' },
        ...{
          loudness: '7',
          price: '1,234.50',
          color: '#1a6b54',
          deadline: '2027-01-31',
          doors: '18:30',
          start: '2027-07-01T20:00',
        },
        'talks.0.title': 'Dropped',
      }
      for (const [name, text] of Object.entries(typed)) await named(name).first().fill(text)
      if (!javaScriptEnabled) await named('color').last().uncheck()
      await page.getByLabel('German').fill('Willkommen')
      for (const label of ['Listed', 'Lunch', 'Large', 'Monday', 'Friday'])
        await page.getByLabel(label, { exact: true }).check()
      const picks = { stage: 'Live', topics: ['Art', 'Music'], restDay: 'Sunday', zone: 'Asia/Kolkata' }
      for (const [name, pick] of Object.entries(picks)) await named(name).selectOption(pick)
      await page.getByLabel('From', { exact: true }).fill('2027-06-01')
      await page.getByLabel('Until').fill('2027-08-31')
      await named('poster').setInputFiles(poster)

      await page.getByRole('searchbox').fill('ZÜR')
      if (!javaScriptEnabled) await press('Search')
      await page.getByLabel('Zürich').check()
      await press('Add a talk')
      await named('talks.1.title').and(page.locator(':focus')).fill('Opening')
      await named('talks.1.slides').setInputFiles({
        name: 'slides.txt',
        mimeType: 'text/plain',
        buffer: Buffer.from('Hello'),
      })
      await press('Remove row 1')
      await named('talks.1.title').waitFor({ state: 'detached' })
      await page.waitForLoadState()
      await expect.poll(() => seen.loads).toBe(javaScriptEnabled ? 2 : 5)

      await named('doorCode').fill('1234')
      await named('doorCode').press('Enter')
      await page.getByRole('link', { name: 'Name: Choose another name.' }).click()
      await checkAccessibility()
      await page.locator(':focus').fill('Summer')
      await named('doorCode').fill('1234')
      await press('Save')
      await page.getByText('Saved').waitFor()
      await checkAccessibility()

      const stored = () =>
        app
          .db(Event)
          .with('topics', 'talks', 'city')
          .get(Number(page.url().split('/').at(-1)))
      const event = await stored()
      expect(event).toMatchObject({
        ...{
          name: 'Summer',
          slogan: { de: 'Willkommen' },
          about: 'One\nTwo',
          source: 'web',
          contact: typed.contact,
          site: typed.site,
        },
        ...{
          seats: 40,
          loudness: 7,
          price: '1234.50',
          color: '#1a6b54',
          listed: true,
          meals: ['lunch'],
          size: 'large',
          stage: 'live',
        },
        ...{
          topics: [{ name: 'Art' }, { name: 'Music' }],
          city: { name: 'Zürich' },
          deadline: '2027-01-31',
          doors: '18:30:00',
        },
        start: new Date(javaScriptEnabled ? '2027-07-01T18:00Z' : '2027-07-01T20:00Z'),
        ...{
          season: { from: '2027-06-01', to: '2027-08-31' },
          restDay: 'sunday',
          openDays: ['monday', 'friday'],
          zone: 'Asia/Kolkata',
        },
        poster: { name: poster.name, type: 'image/png' },
        talks: [{ title: 'Opening', minutes: 30, slides: { name: 'slides.txt' } }],
      })
      await Promise.all([page.waitForEvent('load'), press('Save')])
      await page.getByText('Saved').waitFor()
      expect([await stored(), seen.complaints]).toEqual([event, []])
    },
  )

  test("the browser's own validation mirrors the rules, and cuts no text short", async () => {
    const { page, named } = await visit('/events')
    const complaint = async (name, text) => {
      await (typeof text === 'string' ? named(name).fill(text) : named(name).setInputFiles(text))
      return named(name).evaluate((input) => input.validationMessage)
    }
    expect(await complaint('name', '🚢'.repeat(12))).toBe('')
    expect(await complaint('name', 'x'.repeat(13))).toBe('Enter at most 12 characters.')
    expect(await complaint('poster', { ...poster, buffer: Buffer.alloc(1001) })).toBe('A file can be at most 1 kB.')
    expect(await complaint('price', '-0.01')).toBe('The least allowed is €0.00.')
    for (const text of ['0', '12.5', '1,234.50']) expect(await complaint('price', text), text).toBe('')
    for (const [name, text] of Object.entries({ contact: 'ann', seats: '501', price: 'free', deadline: '' })) {
      expect(await complaint(name, text), name).not.toBe('')
    }
    await page.getByRole('button', { name: 'Cancel' }).click()
    await page.getByText('Cancelled').waitFor()
  })

  test('the question against bots is accessible, and its trap is out of reach', async () => {
    const { page } = await visit('/guarded')
    expect(await accessibilityViolations(page)).toEqual([])
    await page.getByLabel('Text').press('Tab')
    expect(await page.locator(':focus').getAttribute('name')).toBe('_answer')
  })
})
