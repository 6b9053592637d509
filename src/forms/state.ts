import type { Problem } from '../core/errors.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Conventions } from './conventions.ts'
import type { Draft } from './draft.ts'
import type { FormShape } from './shape.ts'

/** A form as it comes back to the visitor. */
export interface Returned extends Conventions {
  readonly is: 'sent'
  readonly draft: Draft
  readonly problems: readonly Problem[]
  /** False for a request made by hand, which does not say which of a page's forms it stands for. */
  readonly isFromPage: boolean
  /** Its hidden values, and what was typed to search or to answer. */
  readonly own: URLSearchParams
  /** The path of the control that should have the focus. */
  readonly focus?: string | undefined
}

/** What a form starts with, or what came of sending it. */
export type Content = { readonly is: 'blank' | 'edit'; readonly values: AnyRow } | Returned

/** A form at one moment, for `<Form>` to show. Made by `blank()`, `edit()` or a submission that failed. */
export class FormState<Name extends string = string> {
  declare readonly '~names': Name
  /** @internal */
  readonly shape: FormShape
  /** @internal */
  readonly content: Content

  /** @internal */
  constructor(shape: FormShape, content: Content) {
    this.shape = shape
    this.content = content
  }

  /** What was wrong with the submission. Empty before one. */
  get problems(): readonly Problem[] {
    return this.content.is === 'sent' ? this.content.problems : []
  }
}
