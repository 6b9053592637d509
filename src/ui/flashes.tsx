import type { Context } from '../http/context.ts'
import { perRequest } from '../http/per-request.ts'
import type { Child } from '../view/node.ts'

const areShown = perRequest(() => false)

/** The waiting flash messages. They show once, even if both a layout and its page ask for them. */
export function Flashes(_props: object, ctx: Context): Child {
  if (areShown.get(ctx)) return null
  areShown.set(ctx, true)
  return ctx.flashes().map(({ kind, text }) => (
    <p class={['notice', kind]} role={kind === 'error' ? 'alert' : 'status'}>
      {text}
    </p>
  ))
}
