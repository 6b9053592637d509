import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { Invalid, message, NotFound, PurlinError, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { accessibilityViolations, inBrowser } from '../support/browser.ts'
import { sharedApp } from '../support/databases.ts'
import { appWith, bodyOf, jsonOf, recordingLogger, textOf } from './support.ts'

function chargeCard() {
  throw new Error('card <b>4242</b> declined', { cause: new TypeError('socket closed') })
}

const throwing = (path, error) => route(path, () => Promise.reject(error))
const routes = [
  route('/crash', chargeCard),
  throwing('/odd', Object.create(null)),
  throwing('/gone', new NotFound('No such ticket.')),
  throwing('/invalid', new Invalid([{ field: 'title', message: message('Too long.') }])),
  throwing('/quoting', new PurlinError('taken', 'duplicate key users_email', { status: 409, cause: new Error() })),
  throwing('/fake-frame', new Error(`x\n    at y (${import.meta.filename}:1:1)`)),
]
const asJson = { headers: { accept: 'application/json' } }
const Broken = () => {
  throw new Error('broken component')
}

describe('in development', () => {
  const app = sharedApp({ routes, mode: 'development', logger: recordingLogger() })

  test('an error shows its message, its cause and the line that threw', async () => {
    const response = await app.fetch('/crash')
    const html = await response.text()
    expect(response.status).toBe(500)
    expect(html).toContain('<h1>card &lt;b&gt;4242&lt;/b&gt; declined</h1>')
    expect(html).toContain('<h2>socket closed</h2>')
    expect(html).toMatch(/tests\/web\/errors.test.tsx:10<\/b>.*?<mark data-line="10"> {2}throw new Error\(&#39;card/)
  })

  test('a thrown value that is not an Error is shown', async () => {
    expect(await textOf(app.fetch('/odd'))).toContain('<h1>[Object: null prototype] {}</h1>')
  })

  test('a message cannot pass for a frame', async () => {
    expect(await textOf(app.fetch('/fake-frame'))).not.toContain('<mark data-line="1">')
  })

  test('an error in a head component is shown like any other', async () => {
    const own = await appWith({ head: Broken, routes: [route('/', () => 'a')], logger: recordingLogger() })
    expect(await textOf(own.fetch('/'))).toContain('<h1>broken component</h1>')
  })
})

describe('in production', () => {
  const logger = recordingLogger()
  const app = sharedApp({ routes, mode: 'production', logger })

  test('an error shows only a reference, under which it is logged without its query', async () => {
    const response = await app.fetch('/crash?token=abc')
    const requestId = response.headers.get('x-request-id')
    const html = await response.text()
    expect([response.status, response.headers.get('cache-control')]).toEqual([500, 'no-store'])
    expect(html).toContain(`Reference: ${requestId}`)
    expect(html).not.toMatch(/4242|socket|errors\.test/)
    expect(logger.lines).toMatchObject([{ level: 'error', requestId, path: '/crash', err: expect.any(Error) }])
  })

  test('JSON errors follow RFC 9457, and give nothing away', async () => {
    const response = await app.fetch('/crash', asJson)
    expect(response.headers.get('content-type')).toBe('application/problem+json; charset=utf-8')
    expect(await response.json()).toEqual({
      type: 'about:blank',
      title: 'Something went wrong',
      status: 500,
      code: 'internal_error',
      detail: expect.not.stringContaining('4242'),
      requestId: response.headers.get('x-request-id'),
    })
    expect(await textOf(app.fetch('/quoting', asJson))).not.toContain('users_email')
  })

  test('the default logger writes the error and its id as one line of JSON', { tags: ['slow'] }, async () => {
    const script = `
      import { route } from './src/index.ts'
      import { testApp } from './src/testing.ts'
      const app = await testApp({ mode: 'production', routes: [route('/', () => JSON.parse('{'))] })
      console.error((await app.fetch('/')).headers.get('x-request-id'))
      await app.close()`
    const flags = ['--no-warnings', '--import', 'tsx', '--input-type=module', '-e', script]
    const { stdout, stderr } = await promisify(execFile)(process.execPath, flags)
    expect(JSON.parse(stdout)).toMatchObject({ level: 50, requestId: stderr.trim(), err: { type: 'SyntaxError' } })
  })

  test("a visitor's mistake is explained, and not logged", async () => {
    logger.lines.length = 0
    expect(await textOf(app.fetch('/gone'))).toContain('<h1>Page not found</h1><p>No such ticket.</p>')
    const problem = await jsonOf(app.fetch('/invalid', asJson))
    expect(problem).toMatchObject({ status: 422, errors: [{ field: 'title', detail: 'Too long.' }] })
    expect(logger.lines).toEqual([])
  })

  test('the app can replace the page', async () => {
    const own = await appWith({ routes, mode: 'production', logger, errorPage: (props) => <p>Own {props.status}</p> })
    expect(await bodyOf(own.fetch('/crash'))).toBe('<p>Own 500</p>')
    expect(await bodyOf(own.fetch('/missing'))).toBe('<p>Own 404</p>')
  })

  test.each(['errorPage', 'head'])('when the %s fails too, the built-in page is shown', async (option) => {
    const own = await appWith({ routes, mode: 'production', logger, [option]: Broken })
    expect(await textOf(own.fetch('/crash'))).toContain('<h1>Something went wrong</h1>')
    expect(logger.lines.at(-1).err.message).toBe('broken component')
  })
})

inBrowser('the pages', (open) => {
  test.each(['development', 'production'])('of %s are styled, accessible and fit a phone', async (mode) => {
    const url = await (await appWith({ routes, mode, logger: recordingLogger() })).listen({ port: 0 })
    for (const [colorScheme, background] of Object.entries({ light: 'rgb(250, 250, 249)', dark: 'rgb(23, 20, 18)' })) {
      const page = await open({ colorScheme, viewport: { width: 360, height: 700 } })
      await page.goto(`${url}/crash`)
      expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe(background)
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(360)
      expect(await accessibilityViolations(page)).toEqual([])
    }
  })
})
