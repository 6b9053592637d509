import type { Context, Layout, Result } from '../http/context.ts'
import { methodNotAllowed, wrongForm } from '../http/errors/refusals.ts'
import type { RequestContext } from '../http/request-context.ts'
import { Page } from '../http/routing/page.ts'
import type { PageTemplates } from '../http/routing/pages-folder.ts'
import { showFlashesAgain } from '../ui/flashes.tsx'
import type { Library } from './library.ts'
import { beginPage, Frame, pageOf } from './run/frame.ts'
import { later, viewOf } from './run/output.ts'
import { firstAnswer, prepare, showFrame, writeFrame } from './run/run.ts'

/**
 * The `post` of a page that shows templates whose controllers have forms. A template page has it already.
 *
 * @example page({ get: () => <Template name="parts/newsletter" />, post: receiveForms })
 */
export async function receiveForms(ctx: Context): Promise<Result> {
  // Building the page lets its controllers say which forms this visitor is offered.
  const shown = await ctx.rerender({ status: 200 })
  const { forms } = pageOf(ctx)
  if (shown.status !== 200) return shown
  if (forms.length === 0) {
    ctx.setHeader('allow', 'GET, HEAD, OPTIONS')
    throw methodNotAllowed()
  }
  const sent = await ctx.body.peek()
  const [name, copy] = [sent.get('_form'), sent.get('_id') ?? undefined]
  const form =
    name === null && forms.length === 1
      ? forms[0]
      : forms.find(({ state, id }) => state.shape.name === name && id === copy)
  if (!form) throw wrongForm()
  beginPage(ctx)
  showFlashesAgain(ctx)
  return form.submit(ctx)
}

/** Makes pages and layouts of the templates in pages folders. */
export function pageTemplates(library: Library): PageTemplates {
  const layoutNames = new Map<Layout, string>()

  function layoutOf(name: string): Layout {
    const layout: Layout = ({ children }, ctx) => {
      const page = pageOf(ctx)
      const template = library.get(name, ctx)
      const frame = page.frames.find((one) => one.template === template) ?? new Frame(template, page)
      frame.slots = new Map([...page.fills, ['', children]])
      return showFrame(frame)
    }
    layoutNames.set(layout, name)
    return layout
  }

  function pageFor(name: string): Page {
    async function get(ctx: Context): Promise<Result> {
      const page = beginPage(ctx)
      const names = [...(ctx as RequestContext).layouts.flatMap((layout) => layoutNames.get(layout) ?? []), name]
      page.frames.push(...names.map((one) => new Frame(library.get(one, ctx), page)))
      for (const { template, scope } of page.frames)
        for (const [slot, step] of template.fills) page.fills.set(slot, viewOf(step, scope))
      try {
        const answer = await firstAnswer(page.frames, prepare)
        return answer ?? (await ctx.html(later(() => writeFrame(page.frames.at(-1) as Frame))))
      } catch (error) {
        // The error page may be a template too, and must not show what this one had set.
        beginPage(ctx)
        throw error
      }
    }
    return new Page({ get, post: receiveForms, ...library.get(name).pageOptions })
  }

  return {
    owns: (path, module) => library.filesOf(module).has(path),
    layoutAt(path, module) {
      const name = library.filesOf(module).get(path)
      return name === undefined ? undefined : layoutOf(name)
    },
    pageAt(path, module) {
      const name = library.filesOf(module).get(path)
      return name === undefined ? undefined : pageFor(name)
    },
  }
}
