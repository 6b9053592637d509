import type { Context } from '../../http/context.ts'
import { attributeKind, renderAttributes } from '../../view/attributes.ts'
import { holdsJson } from '../../view/inline-code.ts'
import { type Child, type Props, raw, ViewNode } from '../../view/node.ts'
import type { Evaluate, Step } from '../run/output.ts'
import { sequence } from '../run/sequence.ts'
import { asJson } from '../run/values.ts'
import { kindOf } from '../syntax/markup.ts'
import { attributeOf, type Element, fixedText, trimmed } from '../syntax/nodes.ts'
import { compileValue, compileWritten } from './attributes.ts'
import type { Compiled, Compiler } from './compiler.ts'
import { compileExpression, located } from './expression.ts'

/** An HTML element. As much of it as is fixed becomes text now, by the renderer's own rules. */
export function compileElement(element: Element, compiler: Compiler): Compiled {
  const { tag, written, children } = element
  const kind = kindOf(tag)
  const attributes = element.attributes.map((attribute) => {
    const text = fixedText(attribute)
    const fixed = text === undefined ? undefined : attribute.value ? trusted(attribute.name, text) : true
    return {
      attribute,
      fixed,
      value: fixed === undefined ? compileValue(element, attribute, compiler) : () => fixed,
    }
  })
  const inside = kind === 'code' ? undefined : compiler.within(element, () => compiler.nodes(children))
  const content = inside ? compiler.viewOf(element, inside) : compileCode(element, compiler)
  const needsNonce = kind === 'code' && !isJson(element) && !attributeOf(element, 'src')

  const asView: Step = (scope, output) => {
    const { edits, page } = scope.frame
    const props: Props = {
      ...(needsNonce && { nonce: (page.ctx as Partial<Context>).nonce }),
      ...Object.fromEntries(attributes.map(({ attribute, value }) => [attribute.name, value(scope)])),
      ...edits?.get(element)?.attributes,
      children: content(scope),
    }
    output.add(new ViewNode(written, props))
  }
  // The renderer has to see the parts of a document, and whether a value starts a <pre> with a line break.
  const isPlain = kind === 'ordinary' || kind === 'void' || (kind === 'preformatted' && children[0]?.is === 'text')
  if (!inside || !isPlain) return { parts: [asView], editable: asView }

  const pairs = attributes.flatMap(({ attribute, fixed, value }) => {
    if (fixed === undefined) return compileWritten(tag, attribute, value, compiler)
    return fixed === true ? ` ${attribute.name}` : renderAttributes(tag, { [attribute.name]: fixed })
  })
  const around = (middle: Compiled['parts']) => [
    `<${written}`,
    ...pairs,
    '>',
    ...middle,
    kind === 'void' ? '' : `</${written}>`,
  ]
  const unchanged = sequence(around([inside.editable]))
  return {
    parts: around(inside.parts),
    editable: (scope, output) => (scope.frame.edits?.has(element) ? asView : unchanged)(scope, output),
  }
}

/** What the template spells out is meant, as it would be in any HTML file. */
function trusted(name: string, text: string): Child {
  return attributeKind(name) === 'plain' ? text : raw(text)
}

function isJson(element: Element): boolean {
  return holdsJson(element.tag, { type: fixedText(attributeOf(element, 'type')) })
}

/** The content of a `<script>` or `<style>`. */
function compileCode(element: Element, compiler: Compiler): Evaluate<Child> {
  const nodes = trimmed(element.children)
  const [first] = nodes
  let code: Evaluate<Child>
  if (first?.is === 'value' && nodes.length === 1 && isJson(element)) {
    const value = compileExpression(first.expression, compiler)
    code = located(compiler.source, first.at, (scope) => asJson(value(scope)))
  } else {
    for (const { at } of nodes.filter((node) => node.is === 'value')) {
      const fix =
        'Pass data as the whole content of a <script type="application/json">, or write \\${ for the characters.'
      compiler.source.report(at, `An expression cannot be made safe inside <${element.written}>.`, fix)
    }
    const text = raw(element.children.map((node) => (node.is === 'text' ? node.html : '')).join(''))
    code = () => text
  }
  return (scope) => {
    const { before, content, after } = scope.frame.edits?.get(element) ?? {}
    return [before, content ?? code(scope), after]
  }
}
