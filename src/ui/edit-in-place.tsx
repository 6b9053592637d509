import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { Icon } from './icon.tsx'
import { Part } from './part.tsx'

export interface EditInPlaceProps {
  /** Give the `<Form>` inside the same `id`, so that it stays open when it comes back with an error. */
  readonly id: string
  /** What is being edited, for screen readers. */
  readonly label: string
  /** What shows until it is clicked. */
  readonly value: Child
  readonly children?: Child
}

/** A value that turns into its form. Saving updates just this part of the page. */
export async function EditInPlace({ id, label, value, children }: EditInPlaceProps, ctx: Context): Promise<Child> {
  const isBack = ctx.method !== 'GET' && ctx.body.isForm && (await ctx.body.peek()).get('_id') === id
  return (
    <Part id={`${id}-part`}>
      <details class="in-place" open={isBack}>
        <summary id={`${id}-summary`}>
          <span>{value}</span>
          <Icon name="edit" label={ctx.t('Edit {name}', { name: label })} />
        </summary>
        {children}
      </details>
    </Part>
  )
}
