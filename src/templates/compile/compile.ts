import { suggest } from '../../core/suggest.ts'
import type { Library } from '../library.ts'
import { NOTHING } from '../run/output.ts'
import { parseMarkup } from '../syntax/markup.ts'
import { attributeOf, descendants, elementsIn, fixedText, trimmed, without } from '../syntax/nodes.ts'
import { Compiler } from './compiler.ts'
import { compileFills } from './props.ts'
import type { CompiledTemplate } from './template.ts'

/** Parses and compiles a template. Its source then knows every mistake in it. */
export function compileTemplate(template: CompiledTemplate, library: Library): void {
  const { source } = template
  const compiler = new Compiler(template, library)
  const nodes = parseMarkup(source)
  template.nodes = nodes

  // These are wanted by tags that may stand before them.
  for (const fragment of elementsIn(descendants(nodes), 'p:fragment'))
    template.fragments.set(fixedText(attributeOf(fragment, 'name')) ?? '', NOTHING)
  for (const [index, element] of elementsIn(nodes, 'p:controller').entries()) {
    const name = compiler.text(compiler.part(element), 'name')
    if (name === undefined) continue
    template.controller = library.controllers.get(name)
    if (index > 0) source.report(element.at, 'This template has a controller already.', 'Remove one.')
    else if (!template.controller) {
      const fix = suggest(name, library.controllers.keys()) ?? 'Add it to the option controllers.'
      source.report(element.at, `There is no controller "${name}".`, fix)
    }
  }

  const shown = trimmed(without(nodes, 'p:controller', 'p:subject', 'p:fill'))
  for (const layout of elementsIn(shown.slice(0, -1), 'p:layout'))
    if (layout.children.length === 0)
      source.report(
        layout.at,
        `<${layout.written}> goes around its content, and has none.`,
        'Put </p:layout> after the content.',
      )

  for (const subject of elementsIn(nodes, 'p:subject')) template.subject = compiler.content(compiler.part(subject))
  template.body = compiler.block(shown)
  for (const [name, step] of compileFills(nodes, compiler)) template.fills.set(name, step)
}
