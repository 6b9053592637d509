import { field, model } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { each, failure } from './support.ts'

const Item = model('item', {
  name: field.text(),
  size: field.integer().optional(),
  days: field.choices(['mon', 'tue', 'fri']).optional(),
  data: field.json().optional(),
})
const Word = model('word', {
  set: field.text(),
  text: field.longText(),
  blind: field.text({ order: 'caseless' }).optional(),
})

onEachDatabase('filters', ({ url }) => {
  const app = sharedApp({ database: url, models: [Item, Word] })
  const names = async (filter) => (await each('name', app.db(Item).where(filter))).join('')

  async function words(set, texts) {
    await app.db(Word).createMany(texts.map((text) => ({ set, text, blind: text.slice(0, 255) })))
    const query = app.db(Word).where({ set })
    return { query, found: (text) => each('text', query.where({ text })) }
  }

  beforeAll(() =>
    app
      .db(Item)
      .createMany([
        { name: 'a', size: 1, days: ['mon'], data: { x: 1 } },
        { name: 'b', size: 2, days: ['mon', 'fri'] },
        { name: 'c', size: 3, days: [] },
        { name: 'd' },
      ]),
  )

  test.each([
    [{}, 'abcd'],
    [{ size: 2 }, 'b'],
    [{ size: null }, 'd'],
    [{ size: { isNull: false } }, 'abc'],
    [{ size: { ne: 2 } }, 'acd'],
    [{ size: { ne: null } }, 'abc'],
    [{ size: { gt: 1, lte: 3 } }, 'bc'],
    [{ size: { between: [1, 2] } }, 'ab'],
    [{ size: { in: [] } }, ''],
    [{ size: { in: [1, null] } }, 'ad'],
    [{ size: { notIn: [] } }, 'abcd'],
    [{ size: { notIn: [1, 2] } }, 'cd'],
    [{ size: { notIn: [1, null] } }, 'bc'],
    [{ NOT: { size: { lt: 3 } } }, 'cd'],
    [{ NOT: { OR: [{ size: 1 }, { NOT: { size: { lt: 3 } } }] } }, 'b'],
    [{ OR: [{ size: 1 }, { AND: [{ name: 'b' }, { size: 2 }] }] }, 'ab'],
    [{ OR: [] }, ''],
    [{ days: { has: 'mon' } }, 'ab'],
    [{ days: { hasAll: ['mon', 'fri'] } }, 'b'],
    [{ days: { hasAny: ['tue', 'fri'] } }, 'b'],
    [{ NOT: { days: { has: 'fri' } } }, 'acd'],
    [{ data: { isNull: false } }, 'a'],
  ])('%j', async (filter, expected) => {
    expect(await names(filter)).toBe(expected)
  })

  test('a query can be kept and reused', async () => {
    const sized = app.db(Item).where({ size: { isNull: false } })
    expect(await sized.where({ size: 1 }).select('name').limit(1).all()).toEqual([{ name: 'a' }])
    expect(await each('name', sized.orderBy('name').orderBy('-size').offset(1))).toEqual(['b', 'a'])
    expect([await sized.count(), await sized.offset(1).limit(5).count(), await sized.limit(0).exists()]).toEqual([
      3,
      2,
      false,
    ])
    expect(await sized.toSql()).toEqual({ text: expect.stringMatching(/^select .* is not null order by/), values: [] })
  })

  test('lists and chains may be far longer than a statement can bind', async () => {
    const sizes = Array.from({ length: 70_000 }, (_, at) => at + 2)
    expect(await names({ size: { in: sizes } })).toBe('bc')
    expect(await names({ name: { notIn: [...sizes.map(String), 'a', 'B'] } })).toBe('bcd')
    expect(await names({ OR: sizes.slice(0, 2000).map((size) => ({ size })) })).toBe('bc')
  })

  test('contains ignores case in every script, but not accents', async () => {
    const { found } = await words('scripts', ['Москва', 'Ärzte', 'Arzte', 'ΟΔΟΣ', 'ᲗᲑᲘᲚᲘᲡᲘ', '𐐀𐐁', '東京'])
    for (const [search, hit] of [
      ['москва', 'Москва'],
      ['ärzte', 'Ärzte'],
      ['ARZ', 'Arzte'],
      ['οδος', 'ΟΔΟΣ'],
      ['თბილ', 'ᲗᲑᲘᲚᲘᲡᲘ'],
      ['𐐩', '𐐀𐐁'],
      ['京', '東京'],
    ]) {
      expect(await found({ contains: search })).toEqual([hit])
    }
  })

  test('a search finds the forms of Latin letters that lie outside ASCII', async () => {
    const { found } = await words('forms', ['Waſſer', '3 \u212aelvin', 'İzmir', 'Waxxer'])
    expect(await found({ contains: 'ASSE' })).toEqual(['Waſſer'])
    expect(await found({ endsWith: 'kelvin' })).toEqual(['3 \u212aelvin'])
    expect(await found({ startsWith: 'izm' })).toEqual(['İzmir'])
  })

  test('in a search, every character stands for itself', async () => {
    const marks = [...'%_\\*?[]^$.+(){}|#-\'"/ \n\t\u00a0']
    const { found } = await words('marks', ['axb', ...marks.map((mark) => `a${mark}b`), 'end\n'])
    for (const mark of marks) expect(await found({ contains: `A${mark}B` })).toEqual([`a${mark}b`])
    expect(await found({ startsWith: 'b' })).toEqual([])
    expect(await found({ endsWith: 'END' })).toEqual([])
    expect(await found({ startsWith: 'AX', endsWith: 'B' })).toEqual(['axb'])
    expect(await found({ contains: '' })).toHaveLength(marks.length + 2)
    expect(await found({ contains: 'k'.repeat(1000) })).toEqual([])
  })

  test('equality and like count case and trailing spaces', async () => {
    const { found } = await words('exact', ['ab', 'AB', 'ab ', 'a%', 'a🚢', 'a\\', 'a*'])
    expect(await found('ab')).toEqual(['ab'])
    expect(await found({ in: ['ab ', 'Ab'] })).toEqual(['ab '])
    expect(await found({ like: 'ab' })).toEqual(['ab'])
    expect(await found({ like: 'a_' })).toEqual(['ab', 'a%', 'a🚢', 'a\\', 'a*'])
    expect(await found({ like: '%\\%' })).toEqual(['a%'])
    expect(await found({ like: '%\\\\' })).toEqual(['a\\'])
    expect(await found({ like: 'a*' })).toEqual(['a*'])
  })

  test('text sorts by code point unless its field is caseless, and the key breaks ties', async () => {
    const { query } = await words('sorted', ['b', 'É', 'a', 'B', 'é', 'A', 'z'])
    expect((await each('text', query.orderBy('text'))).join('')).toBe('ABabzÉé')
    expect((await each('text', query.orderBy('blind'))).join('')).toBe('aAbBzÉé')
    expect((await each('text', query.orderBy('-blind'))).join('')).toBe('ÉézbBaA')
    expect(await each('text', query.where({ blind: 'a' }))).toEqual(['a'])
  })

  test('a caseless order knows the newer scripts too', async () => {
    const { query } = await words('georgian', ['ბ', 'Ა', '𐐩', '𐐂', '𐐀'])
    expect(await each('text', query.orderBy('blind'))).toEqual(['Ა', 'ბ', '𐐀', '𐐩', '𐐂'])
  })

  test('a filter that cannot be meant is a 400 that names the cause', async () => {
    let deep = {}
    for (let level = 0; level < 100; level++) deep = { NOT: deep }
    for (const [filter, message] of [
      [{ size: undefined }, 'undefined for "size"'],
      [{ OR: [{ size: { gt: undefined } }] }, 'It is undefined'],
      [{ size: { in: [1, undefined] } }, 'bad value for "size"'],
      [undefined, 'must be an object'],
      [{ szie: 1 }, 'Did you mean "size"?'],
      [{ size: { gte_: 1 } }, 'Did you mean "gte"?'],
      [{ size: {} }, 'no test for "size"'],
      [{ size: [1, 2] }, '{ in: [...] }'],
      [{ size: '1' }, 'Enter a whole number.'],
      [{ size: { contains: '1' } }, 'cannot be tested with "contains"'],
      [{ name: { contains: 'a\0' } }, 'cannot be stored'],
      [{ name: { like: 'a\\' } }, 'lone backslash'],
      [JSON.parse('{ "__proto__": 1 }'), 'no field "__proto__"'],
      [deep, 'at most 32 levels'],
    ]) {
      expect(await failure(() => names(filter))).toMatchObject({
        status: 400,
        message: expect.stringContaining(message),
      })
    }
    expect(() => app.db(Item).orderBy('data')).toThrow('stored as JSON')
    expect(() => app.db(Item).limit(-1)).toThrow('A limit cannot be -1.')
  })
})
