import type { Message } from '../../core/message.ts'
import { Refusal } from '../../fields/kind.ts'

/** A cell that cannot be read for sure. It may still stand for what a row has already. */
export class Doubt extends Refusal {
  /** The option that would settle it. */
  readonly option: string | undefined
  /** If the row has one of these, the cell changes nothing. */
  readonly candidates: readonly unknown[]

  constructor(reason: Message, { option, candidates = [] }: { option?: string; candidates?: readonly unknown[] }) {
    super(reason)
    this.option = option
    this.candidates = candidates
  }
}
