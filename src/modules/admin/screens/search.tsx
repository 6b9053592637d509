import { page } from '../../../http/routing/page.ts'
import { type Command, Commands } from '../../../ui/palette.tsx'
import { titled } from '../../../ui/row-names.ts'
import { PageHeading } from '../../../ui/shell.tsx'
import { Empty } from '../../../ui/table.tsx'
import { countOf, MOST_COUNTED } from '../common.tsx'
import { searchFilter } from '../list/search.ts'
import { type Resource, readableResources } from '../resource.ts'

const PER_MODEL = 5
const MOST_SEARCHED = 30

/** A search that finds nothing reads the whole table, so a large one is searched only when asked. */
async function matchesIn(resource: Resource, text: string, isSearched: boolean): Promise<Command[]> {
  const { ctx, info, icon, label, pluralLabel, rows } = resource
  const further: Command = {
    label: ctx.t('Search in {name}', { name: pluralLabel }),
    href: resource.url('list', { q: text }),
    icon: 'search',
  }
  if (!isSearched || (await countOf(rows)) > MOST_COUNTED) return [further]
  const found = await titled(info, rows)
    .where(await searchFilter(resource, text))
    .limit(PER_MODEL + 1)
    .all()
  const commands = found
    .slice(0, PER_MODEL)
    .map((row) => ({ label: resource.titleOf(row), href: resource.rowUrl(row), icon, hint: label }))
  return found.length > PER_MODEL ? [...commands, further] : commands
}

export const searchPage = page({
  name: 'search',
  async get(ctx) {
    const text = (ctx.searchParams.get('q') ?? '').trim().slice(0, 200)
    const searched = (await readableResources(ctx)).filter(
      ({ hasKey, options }) => text && hasKey && options.group !== false,
    )
    const commands: Command[] = []
    for (const [at, resource] of searched.entries())
      commands.push(...(await matchesIn(resource, text, at < MOST_SEARCHED)))
    return (
      <div class="medium">
        <PageHeading title={ctx.t('Search: {label}', { label: text })} />
        <section class="card">
          {commands.length > 0 ? <Commands commands={commands} /> : <Empty>{ctx.t('Nothing matches.')}</Empty>}
        </section>
      </div>
    )
  },
})
