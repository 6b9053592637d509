import { randomToken } from '../../core/random.ts'
import { raw } from '../../view/node.ts'
import type { ViewEngine } from '../extensions.ts'
import { later } from '../run/output.ts'
import { namesIn } from '../run/scope.ts'
import type { CompiledTemplate } from './template.ts'

/** Lets another engine be the body of a template. */
export function compileWithEngine(template: CompiledTemplate, engine: ViewEngine): void {
  const { source } = template
  let render: ReturnType<ViewEngine['compile']>
  try {
    render = engine.compile(source.text, source.file)
  } catch (error) {
    source.report(0, `Its engine cannot compile this file: ${String(error).split('\n')[0]}`)
    return
  }
  // The engine writes a mark, since the content is a view that may add to the head.
  const mark = `<!--${randomToken(16)}-->`
  template.body = (scope, output) =>
    output.add(
      later(async () => {
        const { slots, page } = scope.frame
        const html = await render({ ...Object.fromEntries(namesIn(scope)), children: mark }, page.ctx)
        return html.split(mark).map((piece, index) => [index > 0 && slots?.get(''), raw(piece)])
      }),
    )
}
