import { randomToken } from '../core/random.ts'
import type { Context } from '../http/context.ts'
import { BrowserScript } from '../ui/script.tsx'
import type { Child } from '../view/node.ts'
import { entriesOn, sealBasis } from './basis.ts'
import { BotFields } from './bot-fields.tsx'
import { Buttons, DefaultButton } from './buttons.tsx'
import { Control } from './control.tsx'
import { conventionsText } from './conventions.ts'
import { invalidForm } from './entry.ts'
import { hasFiles } from './files.ts'
import { checkFormName } from './shape.ts'
import { beginShowing, type Shown } from './shown.ts'
import { siteOf } from './site.ts'
import { FormState } from './state.ts'
import { Summary } from './summary.tsx'

export interface FormProps {
  readonly of: FormState
  /** Tells apart the copies of one blank form on a page, such as a reply under each post. */
  readonly id?: string
  /** Is added to its class, `form`. */
  readonly class?: string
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
export async function Form(
  { of, id: copy, class: look, action, method = 'post', submit, children }: FormProps,
  ctx: Context,
): Promise<Child> {
  if (!(of instanceof FormState))
    throw invalidForm('<Form> needs the state of a form.', 'Write of={TheForm.blank()} or of={TheForm.edit(row)}.')
  // Each showing has a mark of its own, which a cached copy would repeat.
  siteOf(ctx).host.cacheEngine.spoil()
  checkFormName(copy)
  const shown = await beginShowing(of, ctx, copy)
  const { id, shape, layout, draft, reader } = shown
  shown.action = action ?? ctx.href
  return (
    <form
      class={['form', look]}
      id={id}
      method="post"
      action={shown.action}
      enctype={hasFiles(layout) ? 'multipart/form-data' : undefined}
    >
      <BrowserScript />
      <input type="hidden" name="_form" value={shape.name} />
      {copy && <input type="hidden" name="_id" value={copy} />}
      <input type="hidden" name="_once" value={randomToken(16)} />
      <input type="hidden" name="_as" value={conventionsText(reader)} />
      {method !== 'post' && <input type="hidden" name="_method" value={method} />}
      {draft.basis && <input type="hidden" name="_basis" value={sealBasis(ctx, layout, draft.basis)} />}
      <DefaultButton shown={shown} />
      {shown.problems.length > 0 && <Summary shown={shown} />}
      {children ?? <AllControls of={of} shown={shown} />}
      <NothingLeftOut shown={shown} />
      {shape.bots && <BotFields shown={shown} />}
      {submit !== false && <Buttons of={of} label={submit} />}
    </form>
  )
}

/** A control that is not on the page sends nothing, which would read as its stored value being cleared. */
function NothingLeftOut({ shown: { layout, draft, placed } }: { shown: Shown }): Child {
  if (!draft.basis) return null
  const inGroups = layout.groups.flatMap((group) => [
    group.name,
    ...(draft.rows[group.name] ?? []).flatMap(({ basis }, at) =>
      basis ? entriesOn(group, basis).map(({ name }) => `${group.name}.${at}.${name}`) : [],
    ),
  ])
  // A secret that is left empty is kept.
  const own = entriesOn(layout, draft.basis).flatMap(({ name, field }) => (field.settings.secret ? [] : name))
  const missing = [...own, ...inGroups].find((path) => !placed.has(path))
  if (missing === undefined) return null
  throw invalidForm(
    `The layout of this form has no control for "${missing}", so saving would empty it.`,
    'Add a <Control> for it, or take it out of the form.',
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
