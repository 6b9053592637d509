import type { Problem } from '../core/errors.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { FormShape } from './shape.ts'
import type { Texts } from './texts.ts'

/** The row that an edit started from: its key, and a digest of what each control held. */
export interface Basis {
  readonly key: string
  readonly digests: Readonly<Record<string, string>>
}

/** What a form starts with, or what came of sending it. */
export type Content =
  | { readonly is: 'blank' | 'edit'; readonly values: AnyRow }
  | {
      readonly is: 'sent'
      readonly texts: Readonly<Record<string, Texts>>
      readonly problems: readonly Problem[]
      readonly basis: Basis | undefined
      /** False for a request made by hand, which does not say which of a page's forms it stands for. */
      readonly isFromPage: boolean
    }

/** A form at one moment, for `<Form>` to show. Made by `blank()`, `edit()` or a submission that failed. */
export class FormState<Name extends string = string> {
  declare readonly '~names': Name
  readonly shape: FormShape
  readonly content: Content

  constructor(shape: FormShape, content: Content) {
    this.shape = shape
    this.content = content
  }

  /** What was wrong with the submission. Empty before one. */
  get problems(): readonly Problem[] {
    return this.content.is === 'sent' ? this.content.problems : []
  }
}
