import type { Context } from '../http/context.ts'
import { PartialUpdates } from '../ui/script.tsx'
import { type Child, type Props, ViewNode } from '../view/node.ts'
import type { Shown } from './shown.ts'
import type { FormState } from './state.ts'

/** Out of sight even without Purlin's stylesheet. Browsers and bots treat it as present, which `hidden` would not do. */
export const OUT_OF_SIGHT =
  'position:absolute;width:1px;height:1px;padding:0;border:0;overflow:hidden;clip-path:inset(50%)'

/** A form's buttons, for a layout that wants them elsewhere than at its end. `label` is the text of an unnamed one. */
export function Buttons(
  { of, label }: { readonly of: FormState; readonly label?: string | undefined },
  ctx: Context,
): Child {
  const named = [...of.shape.buttons].map(([name, { label, checks }], at) => (
    <button
      type="submit"
      name="_button"
      value={name}
      class={at > 0 ? 'quiet' : undefined}
      formnovalidate={checks === false}
    >
      {ctx.t(label)}
    </button>
  ))
  return <div class="actions">{named.length > 0 ? named : <button type="submit">{label ?? ctx.t('Save')}</button>}</div>
}

/** Enter presses a form's first button, which must not be one that removes a row or searches. */
export function DefaultButton({ shown: { layout, own, focus } }: { shown: Shown }): Child {
  const hasSteps =
    layout.groups.length > 0 || layout.entries.some(({ target, control }) => target || control === 'picker')
  if (!hasSteps) return null
  const unseen = { type: 'submit', tabindex: '-1', 'aria-hidden': true, style: OUT_OF_SIGHT } as const
  const searched = own.get(`_find.${focus}`) ?? ''
  return (
    <>
      <noscript style={OUT_OF_SIGHT}>
        <button {...unseen} name="_enter" value={searched} />
      </noscript>
      <button {...unseen} />
    </>
  )
}

/** The attributes that send the form, and put the element `id` of the answer in place of the one on the page. */
export function updating({ action }: Shown, id: string): Props {
  return {
    'data-partial': true,
    'hx-post': action,
    'hx-target': `#${id}`,
    'hx-select': `#${id} > *`,
    'hx-swap': 'innerHTML',
  }
}

/** A button that brings the form back changed, and checks nothing. With JavaScript, only a part of it changes. */
export function StepButton({ step, children, ...attributes }: { step: string; children: Child } & Props): Child {
  const own = { type: 'submit', class: 'quiet', name: '_do', value: step, formnovalidate: true, children }
  return [<PartialUpdates />, new ViewNode('button', { ...own, ...attributes })]
}
