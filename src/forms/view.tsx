import { sentenceCase } from '../core/names.ts'
import { randomToken } from '../core/random.ts'
import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { Control } from './control.tsx'
import { invalidForm } from './entry.ts'
import { type Shown, shownOf } from './shown.ts'
import { FormState } from './state.ts'

export interface FormProps {
  readonly of: FormState
  /** Where it is sent. Default: the address of the page. */
  readonly action?: string
  /** Default: `post`. The others travel as a POST with `_method`. */
  readonly method?: 'post' | 'put' | 'patch' | 'delete'
  /** The text of its button, or false for none. Default: "Save". */
  readonly submit?: string | false
  /** A layout of your own, made with `<Control>`, in place of the controls one beneath the other. */
  readonly children?: Child
}

/** Shows a form: what went wrong, its controls and its button. */
export async function Form({ of, action, method = 'post', submit, children }: FormProps, ctx: Context): Promise<Child> {
  if (!(of instanceof FormState))
    throw invalidForm('<Form> needs the state of a form.', 'Write of={TheForm.blank()} or of={TheForm.edit(row)}.')
  const shown = await shownOf(of, ctx)
  return (
    <form class="form" id={shown.id} method="post" action={action ?? ctx.href}>
      <input type="hidden" name="_once" value={randomToken(16)} />
      {method !== 'post' && <input type="hidden" name="_method" value={method} />}
      {shown.basis && <input type="hidden" name="_basis" value={JSON.stringify(shown.basis)} />}
      {shown.problems.length > 0 && <Summary {...shown} />}
      {children ?? shown.entries.map(({ name }) => <Control of={of} name={name} />)}
      {submit !== false && (
        <div class="actions">
          <button type="submit">{submit ?? ctx.t('Save')}</button>
        </div>
      )}
    </form>
  )
}

/** It takes the focus, so that a keyboard or a screen reader starts at what went wrong. */
function Summary({ id, entries, problems }: Shown, ctx: Context): Child {
  const lines = problems.map(({ field, message }) => {
    if (field === undefined) return ctx.t(message)
    const entry = entries.find(({ name }) => name === field)
    const text = ctx.t('{label}: {problem}', {
      label: ctx.t(entry?.label ?? sentenceCase(field)),
      problem: ctx.t(message),
    })
    return entry && entry.control !== 'hidden' ? <a href={`#${id}-${field}`}>{text}</a> : text
  })
  const isGeneral = problems.length === 1 && problems[0]?.field === undefined
  return (
    <div class="notice error" role="alert" tabindex="-1" autofocus>
      {isGeneral ? (
        lines
      ) : (
        <>
          <strong>{ctx.t.plural('There is {n} problem.', 'There are {n} problems.', problems.length)}</strong>
          <ul>
            {lines.map((line) => (
              <li>{line}</li>
            ))}
          </ul>
        </>
      )}
    </div>
  )
}
