import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT } from '../support/cli.ts'
import { ENTRY_POINTS } from './modules.ts'
import { MANUAL, read } from './pages.ts'

const source = readdirSync(join(ROOT, 'src'), { recursive: true })
  .filter((name) => /\.tsx?$/.test(name))
  .map((name) => read(`src/${name}`))
  .join('\n')
const manual = MANUAL.map(read).join('\n')

const found = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, name]) => name))]

test('the list of error codes has those of the source, and no others', () => {
  const listed = read('docs/error-codes.md')
    .split('\n')
    .flatMap((line) => found(line.split('|')[1] ?? '', /`([a-z_]+)`/g))
  const thrown = found(source, /(?:new \w*Error|super|\brefusal|\bfailure|\bviolation)\(\s*'([a-z]+(?:_[a-z]+)*)'/g)
  expect(thrown.length).toBeGreaterThan(150)
  expect(thrown.filter((code) => !listed.includes(code))).toEqual([])
  expect(listed.filter((code) => !source.includes(`'${code}'`))).toEqual([])
})

test('the manual names each variable that Purlin reads', () => {
  // Without the examples in comments, and the variables by which Purlin's processes tell each other their roles.
  const variables = found(source.replace(/^\s*\*.*/gm, ''), /\benv\.(?!PURLIN_\w+_WORKER)([A-Z][A-Z_]+)/g)
  expect(variables).toContain('DATABASE_URL')
  expect(variables.filter((name) => !manual.includes(name))).toEqual([])
})

test('the manual names each function, class and component that is exported', async () => {
  const missing = []
  for (const path of ENTRY_POINTS) {
    const names = Object.keys(await import(join(ROOT, path)))
    missing.push(...names.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual)))
  }
  expect(missing).toEqual([])
})
