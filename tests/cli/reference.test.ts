import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { CATALOGUE } from '../../src/cli/catalogue.ts'

const sections = readFileSync(new URL('../../docs/commands.md', import.meta.url), 'utf8').split(/^## /m)

test.each(Object.keys(CATALOGUE))('the manual has every flag of "%s"', async (name) => {
  const { flags = {} } = (await CATALOGUE[name].load()).default
  const section = sections.find((text) => text.startsWith(`${name}\n`))
  expect(section).toBeDefined()
  const named = section.match(/(?<=`--)[a-z-]+/g) ?? []
  expect(Object.keys(flags).filter((flag) => !named.includes(flag))).toEqual([])
})
