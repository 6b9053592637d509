import type { Problem } from '../core/errors.ts'
import type { Context } from '../http/context.ts'
import { perRequest } from '../http/per-request.ts'
import { keyOf } from './basis.ts'
import { type Reader, readerFor } from './conventions.ts'
import { type Draft, draftFrom, padded } from './draft.ts'
import { type Layout, layoutOf } from './layout.ts'
import { digest, type FormShape } from './shape.ts'
import type { FormState } from './state.ts'
import { completedRow } from './stored.ts'

/** A form's state, worked out for one request and ready to render. */
export interface Shown {
  /** Starts the ids of its elements. */
  readonly id: string
  readonly shape: FormShape
  readonly layout: Layout
  readonly draft: Draft
  readonly reader: Reader
  readonly problems: readonly Problem[]
  readonly own: URLSearchParams
  readonly focus: string | undefined
  /** Where it is sent. `<Form>` sets this for the controls inside it. */
  action: string
  /** The paths that `<Control>` has shown so far. */
  readonly placed: Set<string>
}

/** The submission that this request sends back. It takes the place of the same form when the page is shown again. */
export const returnedForm = perRequest((): FormState | undefined => undefined)

const worked = perRequest(() => new WeakMap<FormState, Promise<Shown>>())

/** Begins one showing of a form, which the controls that follow are part of. */
export function beginShowing(state: FormState, ctx: Context, id?: string): Promise<Shown> {
  const shown = workOut(state, ctx, id)
  worked.get(ctx).set(state, shown)
  return shown
}

export function shownOf(state: FormState, ctx: Context): Promise<Shown> {
  return worked.get(ctx).get(state) ?? beginShowing(state, ctx)
}

/** The id of the control at a path, and with a suffix that of something beside it. It is safe in a selector. */
export function idAt({ id }: Shown, path: string, suffix?: string): string {
  return [id, ...path.split('.'), suffix ?? []].flat().join('-')
}

async function workOut({ shape, content: given }: FormState, ctx: Context, id: string | undefined): Promise<Shown> {
  const layout = await layoutOf(shape, ctx)
  const { table } = layout
  const key =
    given.is === 'sent' ? given.draft.basis?.key : given.is === 'edit' && table ? keyOf(table, given.values) : undefined
  const returned = returnedForm.get(ctx)
  const sent = returned?.shape.name === shape.name && returned.content.is === 'sent' ? returned.content : undefined
  const isSameCopy = id === undefined || sent?.own.get('_id') === id
  const content = sent && (!sent.isFromPage || (sent.draft.basis?.key === key && isSameCopy)) ? sent : given
  const common = {
    id: id ?? (key === undefined ? shape.name : `${shape.name}-${digest(key).slice(0, 6)}`),
    shape,
    layout,
    action: ctx.href,
    placed: new Set<string>(),
  }

  if (content.is === 'sent') {
    const { locale, timeZone, problems, own, focus } = content
    const reader = { ctx, locale, timeZone }
    return { ...common, reader, problems, own, focus, draft: padded(layout, content.draft, 0, reader) }
  }
  const reader = await readerFor(ctx, layout)
  const isStored = content.is === 'edit'
  const draft = draftFrom(
    layout,
    isStored ? await completedRow(ctx, layout, content.values) : content.values,
    isStored,
    reader,
  )
  return {
    ...common,
    reader,
    problems: [],
    own: new URLSearchParams(),
    focus: undefined,
    draft: padded(layout, draft, isStored ? 0 : 1, reader),
  }
}
