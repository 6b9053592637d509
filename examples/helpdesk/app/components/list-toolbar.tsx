import type { Child, Context } from 'purlin'
import { Icon } from 'purlin/ui'
import { categories, tags } from '../current.ts'
import { LIST_QUERY, type ListQuery } from '../search.ts'

type Options = readonly { readonly value: string | number; readonly label: string }[]

function Choose({
  name,
  label,
  value,
  options,
}: {
  name: string
  label: string
  value: unknown
  options: Options
}): Child {
  return (
    <select id={name} name={name} aria-label={label} data-live>
      {options.map((option) => (
        <option value={option.value} selected={option.value === value}>
          {option.label}
        </option>
      ))}
    </select>
  )
}

export function SearchBox({ text }: { text: string | null }, ctx: Context): Child {
  return (
    <span class="search">
      <Icon name="search" />
      <input
        id="q"
        type="search"
        name="q"
        value={text}
        maxlength="200"
        aria-label={ctx.t('Search')}
        placeholder={ctx.t('Search')}
        data-live
      />
    </span>
  )
}

/** The search and the filters above a desk's tickets. */
export async function ListToolbar({ query }: { query: ListQuery }, ctx: Context): Promise<Child> {
  const shows = (LIST_QUERY.show.kind.limits.choices ?? []).map(({ value, label }) => ({ value, label: ctx.t(label) }))
  const named = (any: string, rows: readonly { id: number; name: string }[]): Options => [
    { value: '', label: any },
    ...rows.map(({ id, name }) => ({ value: id, label: name })),
  ]
  const [ownCategories, ownTags] = [await categories.options(ctx), await tags.options(ctx)]
  return (
    <form class="toolbar">
      <SearchBox text={query.q} />
      <Choose name="show" label={ctx.t('Status')} value={query.show} options={shows} />
      <Choose
        name="category"
        label={ctx.t('Category')}
        value={query.category}
        options={named(ctx.t('Any category'), await ownCategories.orderBy('name').all())}
      />
      <Choose
        name="tag"
        label={ctx.t('Tag')}
        value={query.tag}
        options={named(ctx.t('Any tag'), await ownTags.orderBy('name').all())}
      />
      <noscript>
        <button type="submit" class="quiet">
          {ctx.t('Apply')}
        </button>
      </noscript>
    </form>
  )
}
