import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import MarkdownIt from 'markdown-it'
import { ROOT } from '../support/cli.ts'

const markdown = new MarkdownIt()

export const read = (path) => readFileSync(join(ROOT, path), 'utf8')

export const tokensOf = (path) => markdown.parse(read(path), {})

export const MANUAL = readdirSync(join(ROOT, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`)

/** A page's blocks of code, each with the line at which its text starts. */
export function blocksOf(path) {
  return tokensOf(path)
    .filter(({ type }) => type === 'fence')
    .map(({ info, content, map }) => ({ language: info, text: content, line: map[0] + 2 }))
}
