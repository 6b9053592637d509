import { type Child, type Props, ViewNode } from '../../view/node.ts'
import type { Offer } from '../choices.ts'
import type { Entry } from '../entry.ts'
import type { Shown } from '../shown.ts'
import type { ControlInput } from './definition.ts'

/** What a built-in control is given: also its place in the form. */
export interface Slot extends ControlInput {
  readonly attributes: ControlInput['attributes'] & Props
  readonly entry: Entry
  readonly path: string
  readonly shown: Shown
  readonly offer: Offer
  /** Whether it needs a value, even where the browser is not told to insist. */
  readonly required: boolean
}

/** Made without TSX, to take any attributes. */
export function input(type: string, attributes: Props): Child {
  return new ViewNode('input', { type, ...attributes })
}

/** The attributes for a further input of the same control. The id, which links lead to, and the focus are the first one's. */
export function further({ attributes }: Slot): Props {
  return { ...attributes, id: undefined, autofocus: undefined }
}

/** An input inside its own small label. */
export function labelled(text: Child, control: Child, sort: 'option' | 'part'): Child {
  return new ViewNode('label', { class: sort, children: sort === 'option' ? [control, text] : [text, control] })
}
