import { config, createApp, field, job, mail, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { failure } from '../data/support.ts'
import { appWith, jsonOf, recordingLogger, scratchFolders } from '../web/support.ts'

const folderWith = scratchFolders()
const Shop = config('shop', {
  title: field.text().default('Default'),
  pageSize: field.integer({ max: 100 }).default(10),
  open: field.boolean().default(false),
  countries: field.list(field.text()).default([]),
  fee: field.decimal({ precision: 5, scale: 2 }).optional(),
})
const Payments = config('payments', {
  apiKey: field.text({ min: 8 }).validate((key) => (key.startsWith('sk_') ? undefined : 'No.')),
})
const json = JSON.stringify
const open = (files, options = {}) =>
  createApp({ root: folderWith(files), database: 'sqlite::memory:', env: {}, configs: [Shop], ...options })

test('each layer wins over the one before', () => {
  const layers = [
    ['Default', {}],
    ['App', { 'config/app.json': json({ shop: { title: 'App' } }) }],
    ['Development', { 'config/development.ini': '[shop]\ntitle = Development' }],
    ['Dotenv', { '.env': 'SHOP_TITLE=Dotenv' }],
  ]
  const files = { 'config/production.json': json({ shop: { title: 'Production' } }) }
  for (const [title, added] of layers) {
    const app = open(Object.assign(files, added), { env: undefined, mode: 'development' })
    expect(Shop.get(app).title).toBe(title)
  }
  expect(Shop.get(open(files, { env: { SHOP_TITLE: 'Variable' } })).title).toBe('Variable')
  expect(Shop.get(open(files, { env: { SHOP_TITLE: 'Variable' }, config: { shop: { title: 'Code' } } })).title).toBe(
    'Code',
  )
  expect(Shop.get(open(files, { env: { NODE_ENV: 'production', SHOP_TITLE: '' } })).title).toBe('Production')
  const staging = { ...files, 'config/staging.json': json({ shop: { title: 'Staging' } }) }
  expect(Shop.get(open(staging, { env: { NODE_ENV: 'staging' } })).title).toBe('Staging')
})

const INI =
  '; Läden\r\n[Shop]\r\nTITLE = Bücher\r\npage_size = 25\r\nopen = Yes\r\ncountries = de, at\r\nfee = 1.50\r\n'
const JSON_TEXT = json({ shop: { title: 'Bücher', pageSize: '25', open: true, countries: ['de', 'at'], fee: 1.5 } })
const VARIABLES = {
  SHOP_TITLE: 'Bücher',
  SHOP_PAGE_SIZE: '25',
  SHOP_OPEN: '1',
  SHOP_COUNTRIES: 'de,at',
  SHOP_FEE: '1.5',
}

test.each([
  ['JSON', { 'config/app.json': JSON_TEXT }],
  ['JSON with a BOM', { 'config/App.JSON': `\ufeff${JSON_TEXT}` }],
  ['INI', { 'config/app.ini': INI }],
  ['INI as UTF-16', { 'config/app.ini': Buffer.from(`\ufeff${INI}`, 'utf16le') }],
  ['INI in Windows-1252', { 'config/app.ini': Buffer.from(INI, 'latin1') }],
  ['variables', {}, VARIABLES],
])('%s gives typed values', (_title, files, env = {}) => {
  expect(Shop.get(open(files, { env }))).toEqual({
    title: 'Bücher',
    pageSize: 25,
    open: true,
    countries: ['de', 'at'],
    fee: '1.50',
  })
})

test('the start lists every problem at once, each with its place, and quotes no value', async () => {
  const files = { 'config/app.ini': '[shop]\npageSize = 500\ntitel = A\n[shoop]\na = 1\nb = 2' }
  const env = {
    PORT: 'eighty',
    PUBLIC_URL: 'shop',
    SMTP_URL: 'http://u:hunter2@x',
    PAYMENTS_API_KEY: 'pk_hunter2',
    LOG_LEVEL: 'loud',
  }
  const Search = config('search', { url: field.url() })
  const error = await failure(open(files, { env, configs: [Shop, Payments, Search] }).ready())
  expect(error.code).toBe('invalid_configuration')
  expect(error.message.split('\n- ')).toEqual([
    'The configuration has 9 problems:',
    expect.stringContaining('LOG_LEVEL'),
    expect.stringContaining('PUBLIC_URL'),
    expect.stringContaining('PORT'),
    expect.stringContaining('SMTP_URL'),
    'config/app.ini, line 3: "shop" has no "titel". Did you mean "title"?',
    'config/app.ini, line 5: There is no section "shoop". Did you mean "shop"?',
    expect.stringMatching(/^config\/app.ini, line 2: shop.pageSize is not valid\..*100/),
    'PAYMENTS_API_KEY: payments.apiKey is not valid. No.',
    'search.url has no value. Set SEARCH_URL, or add it to config/app.json.',
  ])
  expect(error.message).not.toContain('hunter2')
})

test.each([
  [{ 'config/app.json': '{ "shop": ' }, 'config/app.json, line 1'],
  [{ 'config/app.json': '{ "title": "A" }' }, '"title" is not a section'],
  [{ 'config/app.ini': 'title = A' }, 'is in no section'],
  [{ 'config/app.ini': '', 'config/app.json': '' }, 'has both'],
  [{ 'config/sites/de.json': '{}' }, 'Move it to config/sites/de/app.json'],
  [{ 'config/sites/de/app.json': '{}' }, 'site.url has no value for the site "de"'],
])('%j is refused', async (files, message) => {
  await expect(open(files).ready()).rejects.toThrow(message)
})

test('a variable that looks misspelt is logged, and those of other programs are not', async () => {
  const logger = recordingLogger()
  const env = { SHOP_PAGESIZE: '5', mail_from: 'a@example.com', MAIL_PASSWORD: 'a', CACHE_DIR: 'a', SHOP_OPEN: '1' }
  await appWith({ configs: [Shop], env, logger })
  expect(logger.lines.filter(({ level }) => level === 'warn').map(({ text }) => text)).toEqual([
    'The variable SHOP_PAGESIZE is not used. Did you mean SHOP_PAGE_SIZE?',
    'The variable mail_from is not used. Did you mean MAIL_FROM?',
  ])
})

test('a section must be listed', () => {
  expect(() => Payments.get(open({}))).toThrow('Add it to the configs of createApp.')
})

describe('sites', () => {
  const files = {
    'config/app.json': json({ shop: { title: 'Any', pageSize: 20 } }),
    'config/sites/de/app.json': json({
      site: { url: 'https://laden.example', aliases: ['www.laden.example'] },
      shop: { title: 'Laden' },
      mail: { from: 'Laden <post@laden.example>' },
    }),
    'config/sites/fr/app.ini': '[site]\nurl = https://boutique.example\n[shop]\ntitle = Boutique',
    'config/sites/fr/test.ini': '[shop]\npageSize = 5',
  }

  test('each host name has its own values and address, in its jobs and mail too', async () => {
    const Note = mail((_props, ctx) => ({ subject: Shop.get(ctx).title, text: ctx.absoluteUrl('/a') }))
    const Later = job('later', { run: (_payload, ctx) => Note.send(ctx, { to: 'a@example.com' }) })
    const app = await appWith({
      root: folderWith(files),
      env: { FR_SHOP_OPEN: 'true' },
      configs: [Shop],
      jobs: [Later],
      routes: [
        route('/', (ctx) => ctx.json([ctx.siteName, ctx.origin, ...Object.values(Shop.get(ctx)).slice(0, 3)])),
        route('/later', (ctx) => Later.enqueue(ctx)),
      ],
    })
    const at = (host) => jsonOf(app.fetch('/', { headers: { host } }))
    expect(await at('WWW.laden.example:8080')).toEqual(['de', 'https://laden.example', 'Laden', 20, false])
    expect(await at('boutique.example')).toEqual(['fr', 'https://boutique.example', 'Boutique', 5, true])
    expect(await at('other.example')).toEqual([null, 'http://other.example', 'Any', 20, false])

    await app.fetch('https://laden.example/later')
    await app.jobs.runDue()
    expect(await app.sentMail()).toMatchObject([
      { subject: 'Laden', text: 'https://laden.example/a', from: { email: 'post@laden.example' } },
    ])
  })

  test('a required value may be given site by site, but then each needs it', async () => {
    const options = (env) => ({ root: folderWith(files), configs: [Shop, Payments], env })
    await expect(appWith(options({}))).rejects.toThrow(/^payments.apiKey has no value. Set PAYMENTS_API_KEY/)
    await expect(appWith(options({ DE_PAYMENTS_API_KEY: 'sk_12345' }))).rejects.toThrow('Set FR_PAYMENTS_API_KEY')
    const app = await appWith(options({ DE_PAYMENTS_API_KEY: 'sk_12345', FR_PAYMENTS_API_KEY: 'sk_67890' }))
    expect(() => Payments.get(app)).toThrow('payments.apiKey has no value.')
  })

  test('two cannot share a host', async () => {
    await expect(open(files, { env: { FR_SITE_URL: 'https://laden.example' } }).ready()).rejects.toThrow(
      'both have the host',
    )
  })
})
