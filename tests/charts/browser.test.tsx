import { route, Title } from 'purlin'
import { Chart } from 'purlin/reports'
import { Theme } from 'purlin/ui'
import { expect, test } from 'vitest'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { appWith } from '../web/support.ts'
import { samplesOf } from './samples.ts'

/** Runs in the page. Gives the texts that leave their figure or lie on another. */
function misplacedTexts() {
  return [...document.querySelectorAll('figure')].flatMap((figure) => {
    const frame = figure.getBoundingClientRect()
    const name = figure.querySelector('[role=img]').ariaLabel
    const drawings = [...figure.querySelectorAll('[role=img] > svg')].filter((svg) => svg.checkVisibility())
    if (drawings.length !== 1) return `${name}: ${drawings.length} drawings`
    const texts = [...drawings[0].querySelectorAll('text')].map((text) => [
      text.textContent,
      text.getBoundingClientRect(),
    ])
    const overlap = (one, other) =>
      Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 &&
      Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 4
    return texts
      .filter(
        ([, box], index) =>
          box.left < frame.left - 2 ||
          box.right > frame.right + 2 ||
          texts.slice(0, index).some(([, other]) => overlap(box, other)),
      )
      .map(([text]) => `${name}: ${text}`)
  })
}

inBrowser('charts', (open) => {
  async function start(charts, options) {
    const get = () => (
      <Theme>
        <main>
          <Title>Charts</Title>
          <h1>Charts</h1>
          {charts.map((chart) => (
            <Chart {...chart} />
          ))}
        </main>
      </Theme>
    )
    const app = await appWith({ routes: [route('/', { get })], translations: { he: {} } })
    const page = await open(options)
    const errors = consoleErrors(page)
    await page.goto(await app.listen({ port: 0 }))
    return { page, errors }
  }
  const samples = ['line', 'bar', 'stackedBar', 'pie'].flatMap(samplesOf)

  test.each(['en', 'he'])('in %s, no text is cut off or lies on another, from a phone to a desktop', async (locale) => {
    const { page, errors } = await start(samples, { locale })
    for (const width of [330, 530, 1280]) {
      await page.setViewportSize({ width, height: 800 })
      expect(await page.evaluate(misplacedTexts)).toEqual([])
    }
    expect(errors).toEqual([])
  })

  test('are accessible in light and dark, with a table that opens', async () => {
    const { page } = await start(samples.filter(({ title }) => title === 'Regions' || title === 'Empty'))
    await page.getByText('Show as a table').first().click()
    expect(await page.getByRole('row', { name: 'Jan 2025' }).getByRole('cell').first().innerText()).toBe('130 kg')
    const fills = []
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme })
      expect(await accessibilityViolations(page)).toEqual([])
      fills.push(
        await page
          .locator('circle.paint-1')
          .first()
          .evaluate((dot) => getComputedStyle(dot).fill),
      )
    }
    expect(fills).toEqual(['rgb(0, 114, 178)', 'rgb(61, 155, 224)'])
  })
})
