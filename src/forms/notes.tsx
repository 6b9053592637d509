import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { idAt, type Shown } from './shown.ts'

interface Notes {
  readonly notes: Child
  /** The attributes that tie a control to them. */
  readonly aria: { readonly 'aria-invalid': true | undefined; readonly 'aria-describedby': string | undefined }
}

export function Required(): Child {
  return <span class="required" aria-hidden="true" />
}

/** The hint and the errors of whatever is at a path. */
export function notesAt(shown: Shown, path: string, help: string | undefined, ctx: Context): Notes {
  const error = shown.problems.flatMap(({ field, message }) => (field === path ? ctx.t(message) : [])).join(' ')
  const present = Object.entries({ help, error }).filter(([, text]) => text)
  return {
    notes: present.map(([sort, text]) => (
      <p class={sort} id={idAt(shown, path, sort)}>
        {text}
      </p>
    )),
    aria: {
      'aria-invalid': error ? true : undefined,
      'aria-describedby': present.map(([sort]) => idAt(shown, path, sort)).join(' ') || undefined,
    },
  }
}
