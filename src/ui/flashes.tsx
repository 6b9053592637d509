import type { Context } from '../http/context.ts'
import type { FlashKind } from '../http/flash.ts'
import { perRequest } from '../http/per-request.ts'
import type { Child } from '../view/node.ts'
import { Icon } from './icon.tsx'

const areShown = perRequest(() => false)

/** For a request that throws a page away and builds another. */
export function showFlashesAgain(ctx: Context): void {
  areShown.set(ctx, false)
}

const ICONS = { success: 'check', info: 'info', warning: 'alert', error: 'alert' } as const

/** A message in a corner of the window. With JavaScript it can be closed, and one of success goes by itself. */
export function Toast(
  { kind = 'success', children }: { readonly kind?: FlashKind; readonly children?: Child },
  ctx: Context,
): Child {
  return (
    <div class={['toast', kind]}>
      <Icon name={ICONS[kind]} />
      <p role={kind === 'error' ? 'alert' : 'status'}>{children}</p>
      <button type="button" class="plain scripted" data-dismiss>
        <Icon name="close" label={ctx.t('Close')} />
      </button>
    </div>
  )
}

/** The waiting flash messages, in the page or as `toasts`. They show once, even if both a layout and its page ask for them. */
export function Flashes({ toasts = false }: { readonly toasts?: boolean }, ctx: Context): Child {
  if (areShown.get(ctx)) return null
  areShown.set(ctx, true)
  return (
    <div id="purlin-flashes" class={toasts ? 'toasts' : 'flashes'}>
      {ctx.flashes().map(({ kind, text }) =>
        toasts ? (
          <Toast kind={kind}>{text}</Toast>
        ) : (
          <p class={['notice', kind]} role={kind === 'error' ? 'alert' : 'status'}>
            {text}
          </p>
        ),
      )}
    </div>
  )
}
