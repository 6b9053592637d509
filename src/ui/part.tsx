import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { PartialUpdates } from './script.tsx'

export interface PartProps {
  /** The same on the page that a link or a form leads to. Links and forms elsewhere can name it in `data-update`. */
  readonly id: string
  readonly class?: string | undefined
  /** Seconds after which it is loaded again, while the page is in view. */
  readonly refresh?: number | undefined
  readonly children?: Child
}

/**
 * A part of the page that is updated alone by the links and forms in it that lead to the same path. Without JavaScript,
 * they load the whole page.
 */
export function Part({ id, refresh, children, ...rest }: PartProps, ctx: Context): Child {
  const unanswered = ctx.t('No answer came. Check whether it was done before you try again.')
  return (
    <div id={id} class={rest.class} data-part data-refresh={refresh} data-unanswered={unanswered}>
      <PartialUpdates />
      {children}
    </div>
  )
}
