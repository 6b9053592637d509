import type { HtmlElements } from './view/html-types.ts'
import { type AnyComponent, type Child, type Props, ViewNode } from './view/node.ts'
import type { SvgElements } from './view/svg-types.ts'

export { Fragment } from './view/node.ts'

/** What the TypeScript compiler turns a tag into. */
export function jsx(type: string | AnyComponent, props: Props): ViewNode {
  return new ViewNode(type, props)
}

export { jsx as jsxs, jsx as jsxDEV }

/** The types that the compiler checks tags against. */
export declare namespace JSX {
  type Element = ViewNode
  type ElementType = keyof IntrinsicElements | AnyComponent

  interface ElementChildrenAttribute {
    children: unknown
  }

  interface IntrinsicElements extends HtmlElements, SvgElements {
    [customElement: `${string}-${string}`]: { children?: Child; [attribute: string]: unknown }
  }
}
