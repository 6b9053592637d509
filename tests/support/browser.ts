import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, inject } from 'vitest'

const executablePath = inject('chromium')
const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic']

/** Declares tests that need Chromium. `open()` gives a page in a browser profile of its own. */
export function inBrowser(title, declare) {
  describe.skipIf(!executablePath)(title, { tags: ['slow'], retry: process.env.CI ? 1 : 0 }, () => {
    let browser
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: QUIET })
    })
    afterAll(() => browser?.close())
    declare(async (options = {}) => {
      const page = await (await browser.newContext(options)).newPage()
      page.setDefaultTimeout(20_000)
      return page
    })
  })
}

/** What axe finds wrong with the page as it stands. */
export async function accessibilityViolations(page) {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'))
  // Preloading puts styles into the page, which its content security policy refuses.
  const { violations } = await page.evaluate('axe.run({ preload: false })')
  return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(' ')}`)
}

/** Gathers the errors that the page logs or throws from now on. */
export function consoleErrors(page) {
  const errors = []
  page.on('console', (line) => line.type() === 'error' && errors.push(`${line.text()} ${line.location().url}`))
  page.on('pageerror', (error) => errors.push(error.message))
  return errors
}
