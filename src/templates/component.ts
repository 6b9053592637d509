import { decodeHTML } from 'entities/decode'
import type { Awaitable } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import type { MailTemplate } from '../mail/mail.ts'
import type { Child } from '../view/node.ts'
import { render } from '../view/renderer.ts'
import type { WorkContext } from '../work/context.ts'
import { type Host, hostOf } from '../work/host.ts'
import type { Library } from './library.ts'
import { Frame, pageOf } from './run/frame.ts'
import { later, viewOf } from './run/output.ts'
import { prepareInPlace, showFrame, writeFrame } from './run/run.ts'
import { singleSpaced } from './syntax/phrase.ts'

/** What templates need of their app. */
export interface TemplateHost extends Host {
  /** Known once the app is assembled, if it has any. */
  readonly templates: Library | undefined
}

export interface TemplateProps {
  readonly name: string
  /** The names that its expressions know. */
  readonly data?: object
  /** What goes into its named slots. */
  readonly slots?: Readonly<Record<string, Child>>
  /** What goes into its `<p:slot />`. */
  readonly children?: Child
}

/** Whether the app has a template, for a module that shows a view of its own unless it does. */
export function hasTemplate(ctx: WorkContext, name: string): boolean {
  return hostOf<TemplateHost>(ctx).templates?.has(name) ?? false
}

function frameOf(name: string, data: object | undefined, ctx: WorkContext): Frame {
  const { templates } = hostOf<TemplateHost>(ctx)
  if (!templates?.has(name)) {
    throw new PurlinError('unknown_template', `There is no template "${name}".`, {
      fix: templates?.suggest(name) ?? `Add app/templates/${name}.html.`,
    })
  }
  const frame = new Frame(templates.get(name, ctx), pageOf(ctx))
  frame.set(data)
  return frame
}

/**
 * Shows a template in a view.
 *
 * @example <Template name="parts/card" data={{ title: 'Hello' }}>Its content</Template>
 */
export function Template({ name, data, slots, children }: TemplateProps, ctx: WorkContext): Awaitable<Child> {
  const frame = frameOf(name, data, ctx)
  frame.slots = new Map(Object.entries({ ...slots, '': children }))
  return showFrame(frame)
}

/**
 * A template as the content of a mail. Its `<p:subject>` is the subject, and the mail's props are its names.
 *
 * @example const Welcome = mail(templateMail<{ name: string }>('mails/welcome'))
 */
export function templateMail<Props extends object = object>(name: string): MailTemplate<Props> {
  return async (props, ctx) => {
    const frame = frameOf(name, props, ctx)
    const { subject, source } = frame.template
    if (!subject) throw source.failure(0, 'A mail needs a subject.', 'Add a <p:subject> at the top.')
    await prepareInPlace(frame)
    const { rest } = await render(viewOf(subject, frame.scope), ctx, (err) =>
      ctx.log.error({ err }, 'Part of a subject failed.'),
    )
    return { subject: singleSpaced(decodeHTML(rest.replace(/<[^>]*>/g, ''))), html: later(() => writeFrame(frame)) }
  }
}
