import type { Context } from '../http/context.ts'
import { perRequest } from '../http/per-request.ts'
import type { Child } from '../view/node.ts'
import { HiddenValues } from './hidden.tsx'
import { Icon, type IconName } from './icon.tsx'

const counter = perRequest(() => ({ last: 0 }))

/** An id that no other element of this page has. */
function uniqueId(ctx: Context, prefix: string): string {
  return `${prefix}-${++counter.get(ctx).last}`
}

interface Opener {
  /** The text of the button that opens it. Without one, give any button `popovertarget={id}`. */
  readonly button?: Child
  readonly icon?: IconName | undefined
  /** The classes of that button. Default: `quiet`. */
  readonly class?: string | undefined
}

export interface DialogProps extends Opener {
  readonly id?: string | undefined
  readonly title: string
  /** Opens it with the page, as when a form in it has come back with errors. */
  readonly open?: boolean | undefined
  readonly children?: Child
}

/** A popover, which opens with no script. The script makes it modal. */
function overlay({ title, button, icon, open, children, ...props }: DialogProps, ctx: Context, kind: string): Child {
  const id = props.id ?? uniqueId(ctx, kind)
  return (
    <>
      {button !== undefined && (
        <button type="button" class={props.class ?? 'quiet'} popovertarget={id}>
          {icon && <Icon name={icon} />}
          {button}
        </button>
      )}
      <dialog id={id} class={kind} popover={!open && 'auto'} open={open} aria-labelledby={`${id}-title`}>
        <div class="heading">
          <h2 id={`${id}-title`}>{title}</h2>
          {open ? (
            <form method="dialog">
              <button type="submit" class="plain">
                <Icon name="close" label={ctx.t('Close')} />
              </button>
            </form>
          ) : (
            <button type="button" class="plain" popovertarget={id} popovertargetaction="hide">
              <Icon name="close" label={ctx.t('Close')} />
            </button>
          )}
        </div>
        {children}
      </dialog>
    </>
  )
}

/** A box above the page. */
export function Dialog(props: DialogProps, ctx: Context): Child {
  return overlay(props, ctx, 'dialog')
}

/** A panel that slides in from the side. */
export function Drawer(props: DialogProps, ctx: Context): Child {
  return overlay(props, ctx, 'drawer')
}

export interface ConfirmProps extends Omit<DialogProps, 'open'> {
  /** The text of the button that goes ahead. Default: that of `button`. */
  readonly confirm?: string
  /** The text of the button that backs out. Default: "Cancel". */
  readonly cancel?: string
  /** Where the form is sent. Default: this page. */
  readonly action?: string | undefined
  /** Default: `post`. */
  readonly method?: 'post' | 'put' | 'patch' | 'delete'
  readonly values?: Readonly<Record<string, string | number>>
  /** Makes both buttons red. */
  readonly danger?: boolean
}

/** A button that asks before it sends a form. Its children explain what will happen. It cannot stand inside a form. */
export function Confirm(
  { confirm, cancel, action, method = 'post', values, danger, children, ...props }: ConfirmProps,
  ctx: Context,
): Child {
  const id = props.id ?? uniqueId(ctx, 'confirm')
  return (
    <Dialog {...props} id={id} class={props.class ?? (danger ? 'quiet danger' : undefined)}>
      <form method="post" action={action}>
        <HiddenValues values={{ ...values, ...(method !== 'post' && { _method: method }) }} />
        {children}
        <div class="actions">
          <button type="button" class="quiet" popovertarget={id} popovertargetaction="hide">
            {cancel ?? ctx.t('Cancel')}
          </button>
          <button type="submit" class={danger ? 'danger' : undefined}>
            {confirm ?? props.button}
          </button>
        </div>
      </form>
    </Dialog>
  )
}

/** A button that unfolds links, buttons or a small form. */
export function Dropdown({ button, icon, children, ...props }: Opener & { readonly children?: Child }): Child {
  return (
    <details class="dropdown">
      <summary class={['button', props.class ?? 'quiet']}>
        {icon && <Icon name={icon} />}
        {button}
      </summary>
      <div>{children}</div>
    </details>
  )
}

/** Shows a hint while its children are pointed at or have the focus. They should not be a control of their own. */
export function Tooltip({ text, children }: { readonly text: string; readonly children?: Child }, ctx: Context): Child {
  const id = uniqueId(ctx, 'tip')
  return (
    <span class="tooltip" tabindex="0" aria-describedby={id}>
      {children}
      <span role="tooltip" id={id}>
        {text}
      </span>
    </span>
  )
}
