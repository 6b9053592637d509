// @module-tag slow
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project } from '../support/cli.ts'

const APP = "import { createApp } from 'purlin'\nexport default createApp({ templates: 'markup' })"

test('purlin check lists the mistakes of every template', async () => {
  const app = project({ 'app.ts': APP, 'app/pages/index.html': '<p:pagr/>', 'markup/unused.html': '\n${dtae()}<b>' })
  const { code, output } = await app.purlin(['check'])
  expect(code).toBe(1)
  expect(output).toMatch(/app\/pages\/index.html, line 1, column 1: .*Did you mean "p:pager"/s)
  expect(output).toMatch(/markup\/unused.html, line 2, column 3: .*markup\/unused.html, line 2, column 10: /s)
})

test('purlin dev shows a changed template, and survives a broken one', async () => {
  const app = project({
    'app.ts': APP,
    'app/pages/index.html': '<p:import template="word"/>',
    'markup/word.html': 'One',
  })
  const url = await app.launch(['dev'], { env: { PORT: '0' } }).url()
  const shown = () => fetch(url).then((response) => response.text(), String)
  expect(await shown()).toContain('One')
  app.write('markup/word.html', '<p:nope/>')
  await expect.poll(shown, { timeout: 25_000, interval: 200 }).toContain('markup/word.html, line 1, column 1')
  app.write('markup/word.html', 'Two')
  await expect.poll(shown, { timeout: 25_000, interval: 200 }).toContain('Two')
})

test('purlin i18n extract finds the texts of templates', async () => {
  const app = project({
    'app.ts': APP,
    'app/content/plain.html': '<p>Not <b>a template',
    'app/pages/index.html': `<p:t note="A greeting">Hello,
        <b>\${user.name}</b> &amp; all</p:t>
      <p:t count="\${n}" plural="{n} posts" context="blog">{n} post</p:t>
      <!-- <p:t>Commented out</p:t> -->
      <input title="\${upper(t(on ? 'On' : 'Off'))} \${t('May', {}, { context: 'month' })} \${t(label)}">
      <p:form name="a" submit="Send it">
        <p:field name="dueDate" help="When">
          <p:message rule="required">Say when.</p:message><p:option value="a">Soon</p:option>
          <p:check test="\${dueDate}">Too late.</p:check>
        </p:field>
        <p:button name="go">Go on</p:button>
      </p:form>`,
  })
  const { code, stderr } = await app.purlin(['i18n', 'extract', 'de'])
  expect([code, stderr]).toEqual([0, ''])
  const po = readFileSync(join(app.folder, 'app/locales/de.po'), 'utf8')
  expect([...po.matchAll(/^msg(?:id|id_plural|ctxt) "(.+)"/gm)].map(([, text]) => text).sort()).toEqual(
    // biome-ignore format: a list
    ['Hello, <b>{name}</b> & all', 'blog', '{n} post', '{n} posts', 'On', 'Off', 'month', 'May', 'Send it', 'Due date',
      'When', 'Say when.', 'Soon', 'Too late.', 'Go on'].sort(),
  )
  expect(po).toContain('#. Translators: A greeting')
})
