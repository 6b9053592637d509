import type { Awaitable } from '../../core/awaitable.ts'
import { PurlinError } from '../../core/errors.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { suggest } from '../../core/suggest.ts'
import type { FormDefinition } from '../../forms/form.ts'
import type { FormState } from '../../forms/state.ts'
import type { Result } from '../../http/context.ts'
import type { AnyRow } from '../../model/row-types.ts'
import type { Child } from '../../view/node.ts'
import { hostOf } from '../../work/host.ts'
import type { TemplateHost } from '../component.ts'
import type { Frame, OfferedForm } from './frame.ts'
import { viewOf } from './output.ts'
import { lookUp } from './scope.ts'
import { type Branch, nodeById, Roots, type TemplateNode } from './tree.ts'

export interface TemplateFormOptions<Values, Groups, Button, Row> {
  /** A form that is declared in code. Default: the one that the markup declares. */
  readonly of?: FormDefinition<Values, Groups, Button, Row>
  /** What the blank form starts with. */
  readonly values?: NoInfer<Partial<Values>>
  /** The row to edit, in place of a blank form. */
  readonly edit?: NoInfer<Row>
  /** Tells apart the copies of one form on a page. */
  readonly id?: string
  /** Does what the form is for. To refuse the values, throw `Invalid`. */
  valid(values: Values, sent: { readonly button: Button }): Awaitable<Result>
  /** Answers a button that has `checks="no"`. */
  unchecked?(button: Button): Awaitable<Result>
}

/** A template in one request, as its controller sees it. */
export class TemplateView extends Roots {
  readonly #frame: Frame
  readonly #limit: Frame | undefined

  /** @internal */
  constructor(frame: Frame, limit: Frame | undefined) {
    super([frame], limit)
    this.#frame = frame
    this.#limit = limit
  }

  /** The whole page with its layouts. */
  get page(): Branch {
    const { page, lineage } = this.#frame
    return new Roots([...new Set([...page.frames, ...lineage.slice(-1)])], this.#limit)
  }

  /** Gives names to the expressions of this template, and of those that it imports. */
  set(values: object): void {
    if (typeof values === 'string')
      throw new PurlinError('template_failed', 'view.set() takes one object.', {
        fix: `Write view.set({ ${values}: … }).`,
      })
    this.#frame.set(values)
  }

  /** What a name stands for in this template, such as an attribute of its tag. The type is yours to state. */
  get<T = unknown>(name: string): T {
    return lookUp(this.#frame.scope, name) as T
  }

  /** Sets the placeholders of that name, anywhere in the page. */
  placeholder(name: string, content: Child): void {
    const { page, template } = this.#frame
    hostOf<TemplateHost>(page.ctx).templates?.slips?.checkPlaceholder(name, template.source)
    page.placeholders.set(name, content)
  }

  /** One rendering of a `<p:fragment>`, with these names added to the template's. */
  fragment(name: string, values: object = {}): Child {
    const { template, scope } = this.#frame
    const step = template.fragments.get(name)
    if (step) return viewOf(step, scope.with({ ...values }))
    throw this.#missing('fragment', name, template.fragments.keys())
  }

  /** The node with this id: in this template, or else anywhere in the page. */
  byId(id: string): TemplateNode {
    return nodeById(id, [this, this.page])
  }

  /** Takes the submissions of the `<p:form>` of that name. */
  form<Values = AnyRow, Groups = never, Button = string, Row = AnyRow>(
    name: string,
    options: TemplateFormOptions<Values, Groups, Button, Row>,
  ): FormState {
    refuseUnknownOptions('view.form()', options, ['of', 'values', 'edit', 'id', 'valid', 'unchecked'])
    const frame = this.#frame
    const { forms } = frame.template
    const { of = forms.get(name) as typeof options.of, values, edit, id, ...handlers } = options
    if (!of) throw this.#missing('form with fields', name, forms.keys())

    const state = edit ? of.edit(edit) : of.blank(values as never)
    // Otherwise one copy's values would reach the other's handler, and so perhaps another row.
    if (frame.page.forms.some((other) => other.state.shape.name === state.shape.name && other.id === id)) {
      throw new PurlinError('ambiguous_form', `This page has the form "${name}" twice.`, {
        fix: 'Give each copy an id of its own in view.form().',
      })
    }
    const offered: OfferedForm = { state, id, submit: (ctx) => of.submit(ctx, handlers) }
    frame.page.forms.push(offered)
    frame.forms ??= new Map()
    frame.forms.set(name, offered)
    return state
  }

  #missing(kind: string, name: string, known: Iterable<string>): PurlinError {
    const problem = `${this.#frame.template.source.file} has no ${kind} named "${name}".`
    return new PurlinError('template_failed', problem, { fix: suggest(name, known) })
  }
}
