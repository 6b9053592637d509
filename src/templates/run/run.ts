import { type Awaitable, andThen } from '../../core/awaitable.ts'
import { NotFound, PurlinError } from '../../core/errors.ts'
import { isTiming, timeAs } from '../../core/timing/timer.ts'
import type { Context, Result } from '../../http/context.ts'
import { Reply } from '../../http/replies/reply.ts'
import { type Child, ViewNode } from '../../view/node.ts'
import { Later } from '../../view/timed.ts'
import type { ImportSite } from '../compile/template.ts'
import type { Controller } from '../controller.ts'
import type { Frame } from './frame.ts'
import { written } from './output.ts'
import { TemplateView } from './view.ts'

// Every template is written by `writeFrame`, and every controller is run by `runController`.

export function writeFrame(frame: Frame): Child {
  return isTiming() ? timedFrame(frame) : written(frame.template.body, frame.scope)
}

/** The renderer runs the timer, so that it covers what the template leaves to it. */
function timedFrame({ template, scope }: Frame): Child {
  return new ViewNode(Later, { make: () => written(template.body, scope), template: template.source.file })
}

function runController({ run }: Controller, view: TemplateView, { page, template }: Frame): Awaitable<unknown> {
  const ctx = page.ctx as Context
  return isTiming() ? timeAs('controller', template.source.file, run.bind(undefined, view, ctx)) : run(view, ctx)
}

/** Works through `items` until one gives an answer. */
export function firstAnswer<T>(
  items: readonly T[],
  work: (item: T) => Awaitable<Result | undefined>,
  from = 0,
): Awaitable<Result | undefined> {
  if (from === items.length) return undefined
  return andThen(work(items[from] as T), (answer) => answer ?? firstAnswer(items, work, from + 1))
}

/**
 * Runs the controllers of a frame and of all that it imports outright, and gives the reply of any that has one. Once
 * the page is being written, `limit` is the frame beyond which they can change nothing.
 */
export function prepare(frame: Frame, limit?: Frame): Awaitable<Result | undefined> {
  const { template, page } = frame
  if (template.needsUser && page.user === undefined) {
    return page.ctx.visitor().then((user) => {
      page.user = user
      return prepare(frame, limit)
    })
  }
  frame.isPrepared = true
  const result = template.controller && runController(template.controller, new TemplateView(frame, limit), frame)
  return andThen(result, (answer) =>
    answer instanceof Reply || answer instanceof Response
      ? answer
      : firstAnswer(template.outrightImports, (site) => prepareImport(frame, site, limit)),
  )
}

function prepareImport(frame: Frame, site: ImportSite, limit: Frame | undefined): Awaitable<Result | undefined> {
  const { edits } = frame
  const isGone =
    edits?.get(site.node)?.replacement ||
    site.around.some((node) => edits?.get(node)?.replacement || edits?.get(node)?.content)
  if (isGone) return undefined
  const inner = frame.beneath(site)
  if (!inner) throw new NotFound()
  site.bind(inner, frame.scope)
  return prepare(inner, limit)
}

/** Prepares and writes a frame that the renderer has reached. */
export function showFrame(frame: Frame): Awaitable<Child> {
  return andThen(prepareInPlace(frame), () => writeFrame(frame))
}

export function prepareInPlace(frame: Frame): Awaitable<void> {
  if (frame.isPrepared) return undefined
  return andThen(prepare(frame, frame), (answer) => {
    if (answer === undefined) return
    throw new PurlinError('late_reply', `A controller of ${frame.template.source.file} returned a reply too late.`, {
      fix: 'Only a template page, its layouts and what they import outright can. Throw NotFound or Forbidden instead.',
    })
  })
}
