import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT } from '../support/cli.ts'
import { MANUAL, tokensOf } from './pages.ts'

const PAGES = ['README.md', 'examples/helpdesk/README.md', 'examples/site/README.md', ...MANUAL]

/** As GitHub makes them. */
function anchorsOf(path) {
  return tokensOf(path).flatMap((token, at, all) => {
    if (all[at - 1]?.type !== 'heading_open') return []
    const text = token.children.map(({ content }) => content).join('')
    return text
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-')
  })
}

function linksOf(path) {
  return tokensOf(path)
    .flatMap(({ children }) => children ?? [])
    .flatMap((token) => token.attrGet('href') ?? token.attrGet('src') ?? [])
    .filter((link) => !/^[a-z]+:/.test(link))
}

function leadsSomewhere(from, link) {
  const [file, anchor] = decodeURI(link).split('#')
  const target = file ? join(dirname(from), file) : from
  return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
}

test('every link leads to a file, and to a heading in it', () => {
  const links = PAGES.flatMap((page) => linksOf(page).map((link) => [page, link]))
  expect(links.length).toBeGreaterThan(300)
  expect(links.filter(([page, link]) => !leadsSomewhere(page, link))).toEqual([])
  expect(leadsSomewhere('README.md', 'docs/models.md#no-such-heading')).toBe(false)
})

test('the README lists every page of the manual', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(MANUAL))
})
