import { Forbidden } from '../core/errors.ts'
import { chunks } from '../core/objects.ts'
import { type Choice, Refusal } from '../fields/kind.ts'
import type { Context } from '../http/context.ts'
import { Query } from '../model/query/query.ts'
import { isWindowed, type Spec } from '../model/query/spec.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Column } from '../model/schema/column.ts'
import type { OptionList } from './control-options.ts'
import { type Entry, invalidForm, optionKind } from './entry.ts'
import { type AnyRows, rowsOf, tableOf } from './site.ts'

/** Past the first a list gives way to a picker, and past the second even one that was asked for does. */
const [LONG_LIST, LONGEST_LIST] = [100, 1000]
const MOST_SORTED = 20_000
export const MATCHES_SHOWN = 8

/** Where a control's options come from. Undefined if any value will do. */
export type Offer = readonly Choice[] | AnyRows | undefined

/** A model that is closed to the visitor has no rows for them to choose from. */
function orNone(error: unknown): never[] {
  if (error instanceof Forbidden) return []
  throw error
}

function specIn(rows: AnyRows): Spec {
  return Query.partsOf(rows).spec
}

function listed(list: OptionList, label: (text: string) => string): Choice[] {
  if (!Array.isArray(list)) return Object.entries(list).map(([value, text]) => ({ value, label: label(String(text)) }))
  return list.map((option) =>
    typeof option === 'object'
      ? { value: String(option.value), label: label(option.label) }
      : { value: String(option), label: label(String(option)) },
  )
}

/** Rows that read alike get their keys. */
function toldApart(choices: readonly Choice[]): Choice[] {
  const counts = new Map<string, number>()
  for (const { label } of choices) counts.set(label, (counts.get(label) ?? 0) + 1)
  return choices.map(({ value, label }) => ({ value, label: counts.get(label) === 1 ? label : `${label} (#${value})` }))
}

async function choicesIn(rows: AnyRows, ctx: Context): Promise<Choice[]> {
  const { display, key } = specIn(rows).table
  const id = key[0] as Column
  const found = (await rows
    .select(id.name as never, display.name as never)
    .all()
    .catch(orNone)) as AnyRow[]
  const choices = found.map((row) => {
    const label = row[display.name] ?? id.kind.format(row[id.name])
    return {
      value: id.kind.format(row[id.name]),
      label: display.kind.name === 'translated' ? ctx.t.pick(label as never) : String(label),
    }
  })
  return toldApart(choices)
}

/** An entry is made for one request, and serves every row of its group. So the rows can share their queries. */
const shared = new WeakMap<Entry, Map<string, unknown>>()

function once<T>(entry: Entry, what: string, work: () => T): T {
  const results = shared.get(entry) ?? new Map<string, unknown>()
  shared.set(entry, results)
  if (!results.has(what)) results.set(what, work())
  return results.get(what) as T
}

/** Says what all the rows of a group have picked, so that one query finds the labels for all. */
export function expectPicks(entry: Entry, texts: () => readonly string[]): void {
  once(entry, 'expected', texts)
}

export function offerOf(entry: Entry, ctx: Context): Promise<Offer> {
  return once(entry, 'offer', () => findOffer(entry, ctx))
}

async function findOffer(entry: Entry, ctx: Context): Promise<Offer> {
  const { options, target, field, name } = entry
  if (typeof options === 'object') return listed(options, ctx.t)
  const given = options ? await options(ctx) : target && rowsOf(ctx, target)
  if (given instanceof Query) {
    const rows = given as unknown as AnyRows
    if (!target || specIn(rows).table !== tableOf(ctx, target)) {
      throw invalidForm(`The options of "${name}" are rows that it cannot point at.`, 'Make it a ref to that model.')
    }
    // A further filter would move a window, and let in rows that were not shown.
    return isWindowed(specIn(rows)) ? choicesIn(rows, ctx) : rows
  }
  // What a function gives is most likely data, which is not for translating.
  if (given) return listed(given as OptionList, String)
  if (field.kind.name === 'boolean') return listed({ true: ctx.t('Yes'), false: ctx.t('No') }, String)
  const { choices } = optionKind(entry).limits
  return choices && listed(choices, ctx.t)
}

/** Everything on offer. Undefined if that is too much for a list. */
export async function allChoices(entry: Entry, offer: Offer, ctx: Context): Promise<readonly Choice[] | undefined> {
  if (!(offer instanceof Query)) return offer ?? []
  const most = entry.isChosen ? LONGEST_LIST : LONG_LIST
  const choices = await once(entry, 'all', () => choicesIn(offer.limit(most + 1), ctx))
  if (choices.length > most) return undefined
  const { compare } = new Intl.Collator(ctx.locale, { numeric: true })
  return specIn(offer).order.length > 0 ? choices : choices.sort((a, b) => compare(a.label, b.label))
}

/** The options that these texts stand for, of those on offer. */
export async function choicesAmong(offer: Offer, texts: readonly string[], ctx: Context): Promise<Choice[]> {
  if (!(offer instanceof Query)) return offer?.filter(({ value }) => texts.includes(value)) ?? []
  const id = specIn(offer).table.key[0] as Column
  const keys = texts.map((text) => (id.type.type === 'text' ? id.kind.accept(text) : id.kind.parse(text)))
  const found: Choice[] = []
  for (const some of chunks(
    keys.filter((key) => !(key instanceof Refusal)),
    LONGEST_LIST,
  )) {
    found.push(...(await choicesIn(offer.where({ [id.name]: { in: some } } as never), ctx)))
  }
  return found
}

async function isSmall(rows: AnyRows): Promise<boolean> {
  return (
    (await rows
      .limit(MOST_SORTED + 1)
      .count()
      .catch((error) => orNone(error).length)) <= MOST_SORTED
  )
}

/** The first options that hold each word of a search, and one more if there are others. */
export async function matchingChoices(entry: Entry, offer: Offer, search: string, ctx: Context): Promise<Choice[]> {
  const words = search
    .split(/[\s\p{C}]+/u)
    .filter(Boolean)
    .slice(0, 10)
  if (!(offer instanceof Query)) {
    const matches = ({ label }: Choice): boolean =>
      words.every((word) => label.toLowerCase().includes(word.toLowerCase()))
    return (offer ?? []).filter(matches).slice(0, MATCHES_SHOWN + 1)
  }
  const { table, order } = specIn(offer)
  const { display } = table
  const isTranslated = display.kind.name === 'translated'
  const names = entry.search ?? (display.inSql && (display.type.type === 'text' || isTranslated) ? [display.name] : [])
  const filter = { AND: words.map((word) => ({ OR: names.map((name) => ({ [name]: { contains: word } })) })) }
  // Sorting a huge table by a name without an index would read all of it.
  const isSorted =
    order.length === 0 &&
    names[0] === display.name &&
    !isTranslated &&
    (await once(entry, 'small', () => isSmall(offer)))
  const sorted = isSorted ? offer.orderBy(names[0] as never) : offer
  const byKey = await choicesAmong(offer, words.length === 1 ? [search.trim().replace(/^#/, '')] : [], ctx)
  const byText = await once(entry, `matching ${words}`, () =>
    choicesIn(sorted.where(filter as never).limit(MATCHES_SHOWN + 1), ctx),
  )
  return [...byKey, ...byText.filter(({ value }) => value !== byKey[0]?.value)]
}

/** What is picked, in order. A row that this visitor cannot see keeps its place, so that saving does not change it. */
export async function pickedChoices(
  entry: Entry,
  offer: Offer,
  texts: readonly string[],
  ctx: Context,
): Promise<Choice[]> {
  const picked = [...new Set(texts.filter(Boolean))]
  if (picked.length === 0) return []
  const known = await once(entry, 'picked', async () => {
    const wanted = [...new Set(once(entry, 'expected', () => picked))].filter(Boolean)
    const found = await choicesAmong(entry.target ? rowsOf(ctx, entry.target) : offer, wanted, ctx)
    return new Map(found.map((choice) => [choice.value, choice]))
  })
  return picked.map((value) => known.get(value) ?? { value, label: entry.target ? `#${value}` : value })
}
