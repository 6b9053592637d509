import type { Context } from '../http/context.ts'
import { wrongForm } from '../http/errors/refusals.ts'
import type { Child } from '../view/node.ts'
import { Icon } from './icon.tsx'
import { Part } from './part.tsx'

export interface ReorderProps {
  readonly id: string
  /** `label` names an item to screen readers, and shows unless there is `content`. */
  readonly items: readonly { readonly key: string | number; readonly label: string; readonly content?: Child }[]
  /** Where each new order is posted. Default: this page. */
  readonly action?: string
}

/** A list whose items are moved by dragging, or by buttons that need no script. Read the result with `orderOf`. */
export function Reorder({ id, items, action }: ReorderProps, ctx: Context): Child {
  return (
    <Part id={id}>
      <form method="post" action={action} data-update={id}>
        <ol class="reorder">
          {items.map(({ key, label, content }, at) => (
            <li>
              <input type="hidden" name="_order" value={key} />
              <span class="grip scripted" data-grip>
                <Icon name="grip" />
              </span>
              <div>{content ?? label}</div>
              <button type="submit" class="plain" id={`${id}-up-${key}`} name="_up" value={key} disabled={at === 0}>
                <Icon name="up" label={ctx.t('Move {name} up', { name: label })} />
              </button>
              <button
                type="submit"
                class="plain"
                id={`${id}-down-${key}`}
                name="_down"
                value={key}
                disabled={at === items.length - 1}
              >
                <Icon name="down" label={ctx.t('Move {name} down', { name: label })} />
              </button>
            </li>
          ))}
        </ol>
      </form>
    </Part>
  )
}

/**
 * The given keys in the order that a `<Reorder>` has sent. One that it did not know of comes last, and no other gets in.
 *
 * @example const ids = await orderOf(ctx, steps.map(({ id }) => id))
 */
export async function orderOf<Key extends string | number>(ctx: Context, keys: readonly Key[]): Promise<Key[]> {
  const sent = await ctx.body.form()
  const order = [...new Set(sent.getAll('_order'))]
  if (order.length === 0) throw wrongForm()
  const from = order.indexOf(sent.get('_up') ?? sent.get('_down') ?? '')
  if (from !== -1) order.splice(Math.max(0, from + (sent.has('_up') ? -1 : 1)), 0, ...order.splice(from, 1))
  const places = new Map(order.map((key, at) => [key, at]))
  const placeOf = (key: Key): number => places.get(String(key)) ?? order.length
  return keys.toSorted((one, other) => placeOf(one) - placeOf(other))
}
