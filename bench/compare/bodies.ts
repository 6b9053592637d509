import assert from 'node:assert/strict'
import { decodeHTML } from 'entities'
import { FORTUNES, ticketAt } from './data.ts'

function cellsOf(html: string): string[][] {
  assert.doesNotMatch(html, /<script>alert|<\d/, 'Text was not escaped.')
  const textOf = ([cell]: RegExpMatchArray): string => decodeHTML(cell.replace(/<[^>]*>/g, ''))
  return [...html.matchAll(/<tr><td>.*?<\/tr>/g)].map(([row]) => [...row.matchAll(/<td>.*?<\/td>/g)].map(textOf))
}

function worlds(count: number): (body: string) => void {
  return (body) => {
    const rows = [JSON.parse(body)].flat()
    assert.equal(rows.length, count)
    for (const row of rows) {
      assert.deepEqual(Object.keys(row), ['id', 'randomNumber'])
      assert(
        Object.values(row).every((value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= 10_000),
      )
    }
  }
}

/** For each path, what throws unless a body is right. */
export const CHECKS: Readonly<Record<string, (body: string) => void>> = {
  '/json': (body) => assert.equal(body, '{"message":"Hello, World!"}'),
  '/db': worlds(1),
  '/queries': worlds(20),
  '/updates': worlds(20),
  '/fortunes'(body) {
    const all = ['Additional fortune added at request time.', ...FORTUNES].map((message, id) => [String(id), message])
    assert.deepEqual(
      cellsOf(body),
      all.sort(([, one = ''], [, other = '']) => (one < other ? -1 : 1)),
    )
  },
  '/tickets?page=3'(body) {
    const tickets = Array.from({ length: 25 }, (_, at) => ticketAt(100_000 - 100 * (51 + at)))
    assert.deepEqual(
      cellsOf(body),
      tickets.map(({ title, status, authorId }) => [title, status, `User ${authorId}`]),
    )
    assert.match(body, /<p>User 1<\/p>.*href="\?page=40"/)
  },
}
