import { field, form } from 'purlin'
import { expect, test } from 'vitest'
import { inBrowser } from '../support/browser.ts'
import { echo, outcome, started } from './support.tsx'

const Contact = form({
  site: field.url().optional(),
  email: field.email().optional(),
  pin: field.text().secret().optional(),
})
const contacts = () => started({ routes: [echo('/', Contact)] })
const isAnswer = (response) => response.request().method() === 'POST'
const NO_ADDRESS = 'Enter a web address, like https://example.com.'

test.each([
  ['site', 'example.com', 'https://example.com'],
  ['site', ' www.müller.de:8443/a?b=c@d ', 'https://www.müller.de:8443/a?b=c@d'],
  ['site', '\u200Bhttp://example.com', 'http://example.com'],
  ['site', 'ann@example.com', NO_ADDRESS],
  ['site', 'none', NO_ADDRESS],
  ['site', 'ftp://example.com', NO_ADDRESS],
  ['email', 'mailto:ann@example.com', 'ann@example.com'],
  ['email', '"Lee, Ann" <ann@example.com>', 'ann@example.com'],
  ['email', '\u202Aann@example.com\u202C', 'ann@example.com'],
  ['email', 'Ann <ann@example.com>, Bob <bob@example.com>', 'Enter an email address, like ann@example.com.'],
])('the %s %j gives %j', async (name, typed, expected) => {
  const client = (await contacts()).client()
  expect((await outcome(await client.submit('/', { [name]: typed })))[name]).toBe(expected)
})

test('an optional password that a returned form has dropped is asked for again', async () => {
  const client = (await contacts()).client()
  const returned = async (pin) => (await client.submit('/', { site: 'none', pin })).text()
  expect(await returned('1234')).toContain('Enter it again')
  expect(await returned('')).not.toContain('Enter it again')
})

inBrowser('what people type', (open) => {
  test('Enter in a search box searches and does not save, also without JavaScript', async () => {
    const Trip = form({ city: field.choice(['Bern', 'Oslo']).optional().control('picker') })
    const page = await open({ javaScriptEnabled: false })
    await page.goto(await (await started({ routes: [echo('/', Trip)] })).listen({ port: 0 }))
    await page.getByRole('searchbox').fill('os')
    await page.keyboard.press('Enter')
    await page.getByLabel('Bern').waitFor({ state: 'detached' })
    await page.getByLabel('Oslo').check()
    const [response] = await Promise.all([page.waitForResponse(isAnswer), page.keyboard.press('Enter')])
    expect(await response.json()).toEqual({ city: 'Oslo' })
  })

  test.each([true, false])('an address passes the checks of the browser; JavaScript: %s', async (javaScriptEnabled) => {
    const page = await open({ javaScriptEnabled })
    await page.goto(await (await contacts()).listen({ port: 0 }))
    const isValid = async (name, typed) => {
      await page.fill(`[name=${name}]`, typed)
      return (await page.locator(`[name=${name}]:valid`).count()) === 1
    }
    expect([await isValid('site', 'none'), await isValid('email', 'ann')]).toEqual([false, false])
    await page.fill('[name=site]', 'example.com')
    await page.fill('[name=email]', 'Jörg <jörg@müller.de>')
    const [response] = await Promise.all([page.waitForResponse(isAnswer), page.keyboard.press('Enter')])
    expect(await response.json()).toEqual({ site: 'https://example.com', email: 'jörg@müller.de', pin: null })
  })
})

test('a type may go by a common other name, and the files of a list that are refused are named', async () => {
  const Papers = form({ papers: field.file({ count: 3, types: ['text/xml'] }) })
  const client = (await started({ routes: [echo('/', Papers)] })).client()
  const xml = new File(['<?xml version="1.0"?><a/>'], 'a.xml')
  const send = async (...papers) => (await outcome(await client.submit('/', { papers }))).papers
  expect(await send(xml)).toMatchObject([{ type: 'application/xml' }])
  expect(await send(new File(['b'], 'b.txt'), xml, new File(['c'], 'c.txt'))).toBe(
    'Not uploaded: b.txt, c.txt. This is a file of the type text/plain. Choose one of: application/xml.',
  )
})
