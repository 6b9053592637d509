import type { Context } from '../../../http/context.ts'
import { KeepParameters } from '../../../ui/hidden.tsx'
import { Icon } from '../../../ui/icon.tsx'
import type { Child } from '../../../view/node.ts'
import { LONGEST_SEARCH } from './search.ts'

/** Sets `q` as one types, and goes back to the first page. */
export function SearchBox({ value }: { readonly value: string }, ctx: Context): Child {
  return (
    <form class="search">
      <KeepParameters except={(name) => name === 'q' || name === 'page'} />
      <Icon name="search" />
      <input
        id="q"
        type="search"
        name="q"
        value={value}
        maxlength={LONGEST_SEARCH}
        aria-label={ctx.t('Search')}
        placeholder={ctx.t('Search')}
        data-live
      />
    </form>
  )
}
