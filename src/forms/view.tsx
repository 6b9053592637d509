import { randomToken } from '../core/random.ts'
import type { Context } from '../http/context.ts'
import { BrowserScript } from '../ui/script.tsx'
import type { Child } from '../view/node.ts'
import { sealBasis } from './basis.ts'
import { BotFields } from './bot-fields.tsx'
import { Buttons, DefaultButton } from './buttons.tsx'
import { Control } from './control.tsx'
import { conventionsText } from './conventions.ts'
import { invalidForm } from './entry.ts'
import { hasFiles } from './files.ts'
import { type Shown, shownOf } from './shown.ts'
import { siteOf } from './site.ts'
import { FormState } from './state.ts'
import { Summary } from './summary.tsx'

export interface FormProps {
  readonly of: FormState
  /** Where it is sent. Default: the address of the page. */
  readonly action?: string
  /** Default: `post`. The others travel as a POST with `_method`. */
  readonly method?: 'post' | 'put' | 'patch' | 'delete'
  /** The text of its one button, or false to place `<Buttons>` yourself. Default: "Save". */
  readonly submit?: string | false
  /** A layout of your own, made with `<Control>`, in place of the controls one beneath the other. */
  readonly children?: Child
}

/** Shows a form: what went wrong, its controls and its buttons. */
export async function Form({ of, action, method = 'post', submit, children }: FormProps, ctx: Context): Promise<Child> {
  if (!(of instanceof FormState))
    throw invalidForm('<Form> needs the state of a form.', 'Write of={TheForm.blank()} or of={TheForm.edit(row)}.')
  // Each showing has a mark of its own, which a cached copy would repeat.
  siteOf(ctx).host.cacheEngine.spoil()
  const shown = await shownOf(of, ctx)
  const { id, shape, layout, draft, reader } = shown
  shown.action = action ?? ctx.href
  return (
    <form
      class="form"
      id={id}
      method="post"
      action={shown.action}
      enctype={hasFiles(layout) ? 'multipart/form-data' : undefined}
    >
      <BrowserScript />
      <input type="hidden" name="_form" value={shape.name} />
      <input type="hidden" name="_once" value={randomToken(16)} />
      <input type="hidden" name="_as" value={conventionsText(reader)} />
      {method !== 'post' && <input type="hidden" name="_method" value={method} />}
      {draft.basis && <input type="hidden" name="_basis" value={sealBasis(ctx, layout, draft.basis)} />}
      <DefaultButton shown={shown} />
      {shown.problems.length > 0 && <Summary shown={shown} />}
      {children ?? <AllControls of={of} shown={shown} />}
      {shape.bots && <BotFields shown={shown} />}
      {submit !== false && <Buttons of={of} label={submit} />}
    </form>
  )
}

/** A section stands where its first field would. */
function AllControls({ of, shown: { shape } }: { of: FormState; shown: Shown }, ctx: Context): Child {
  const names = shape.declared.map(({ name }) => name)
  return names.map((name) => {
    const section = shape.sections.find(({ fields }) => fields.includes(name))
    if (!section) return <Control of={of} name={name} />
    if (names.find((other) => section.fields.includes(other)) !== name) return null
    return (
      <fieldset class="section">
        <legend>{ctx.t(section.title)}</legend>
        {section.help && <p class="help">{ctx.t(section.help)}</p>}
        {section.fields.map((field) => (
          <Control of={of} name={field} />
        ))}
      </fieldset>
    )
  })
}
