import { field, model, route } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'

const Product = model('product', {
  name: field.translated({ max: 20 }),
  story: field.translated({ long: true }).optional(),
})
const NAMES = [
  { en: 'Lamp', de: 'Lampe', ru: 'Светильник' },
  { de: 'Ärztestuhl "50%"', 'pt-BR': 'Cadeira 🪑' },
  { ja: '机', 'zh-Hans': '书桌', 'zh-Hant': '書桌' },
]

onEachDatabase('a translated field', ({ url }) => {
  const app = sharedApp({
    database: url,
    models: [Product],
    languages: ['en', 'de-CH', 'pt', 'zh-TW', 'fr'],
    routes: [
      route('/names', async (ctx) => {
        const rows = await ctx.app.db(Product).all()
        return ctx.json([...rows.map(({ name }) => ctx.t.pick(name)), ctx.t.pick(rows[0].story)])
      }),
    ],
  })
  const idsOf = async (filter) => (await app.db(Product).where(filter).all()).map(({ id }) => id)
  beforeAll(() => app.db(Product).createMany(NAMES.map((name) => ({ name }))))

  test('reads back as it was saved', async () => {
    expect((await app.db(Product).all()).map(({ name }) => name)).toEqual(NAMES)
  })

  test.each([
    ['de-CH', ['Lampe', 'Ärztestuhl "50%"', '机', '']],
    ['pt', ['Lamp', 'Cadeira 🪑', '机', '']],
    ['zh-TW', ['Lamp', 'Ärztestuhl "50%"', '書桌', '']],
  ])('gives the best text for %s', async (language, names) => {
    const response = await app.fetch('/names', { headers: { 'accept-language': language } })
    expect(await response.json()).toEqual(names)
  })

  test.each([
    [{ contains: 'светил' }, [1]],
    [{ contains: 'ärzte' }, [2]],
    [{ contains: 'arzte' }, []],
    [{ contains: '"50%"' }, [2]],
    [{ contains: '🪑' }, [2]],
    [{ contains: 'zh' }, []],
    [{ contains: '":' }, []],
    [{ startsWith: 'cad' }, [2]],
    [{ endsWith: 'AMP' }, [1]],
    [{ like: 'L_mpe' }, [1]],
    [{ like: 'l_mpe' }, []],
  ])('is searched by %j in every text, and not in its tags', async (name, ids) => {
    expect(await idsOf({ name })).toEqual(ids)
  })

  test('a search that is turned round finds the empty rows too', async () => {
    expect(await idsOf({ story: { contains: 'x' } })).toEqual([])
    expect(await idsOf({ NOT: { story: { contains: 'x' } } })).toEqual([1, 2, 3])
    expect(await idsOf({ NOT: { name: { contains: 'lamp' } } })).toEqual([2, 3])
  })

  test('tags get one spelling, and empty texts are left out', async () => {
    const { id } = await app.db(Product).create({ name: { PT_br: 'Mesa', de: ' ' }, story: { en: '' } })
    expect(await app.db(Product).get(id)).toEqual({ id, name: { 'pt-BR': 'Mesa' }, story: null })
    await app.db(Product).delete(id)
  })

  test.each([
    [{ en: '' }, 'This field is required.'],
    [{ en: 'Lamp', de: 'x'.repeat(21) }, 'Enter at most 20 characters.'],
    [{ english: 'Lamp' }, 'Enter one text for each language.'],
    [{ de: 'Lampe', DE: 'Leuchte' }, 'Enter one text for each language.'],
    ['Lamp', 'Enter one text for each language.'],
    [{ en: 7 }, 'Enter text.'],
  ])('%j is refused', async (name, problem) => {
    await expect(app.db(Product).create({ name })).rejects.toThrow(problem)
  })
})
