import type { Attributes } from './html-types.ts'
import { type Child, ViewNode } from './node.ts'

// The renderer recognises Head, Title and ErrorBoundary and does their work itself.

export interface HeadProps {
  /** Of several blocks with one name, the last replaces the others. Without it, equal blocks appear once. */
  name?: string
  children?: Child
}

/** Moves its children into the document's head, from anywhere in the page. */
export function Head({ children }: HeadProps): Child {
  return children
}

export interface TitleProps {
  /** The site's name, which follows every page's title. A layout gives it once. */
  site?: string
  children?: Child
}

/** Sets the document's title, from anywhere in the page. The last one wins. */
export function Title({ children }: TitleProps): Child {
  return children
}

export interface ErrorBoundaryProps {
  fallback: Child | ((error: unknown) => Child)
  children?: Child
}

/** Shows `fallback` in place of its children if one of them throws. The error is still logged. */
export function ErrorBoundary({ children }: ErrorBoundaryProps): Child {
  return children
}

/** A request has fingerprints to give. A mail has none. */
function addressFor(path: string, integrity: unknown, ctx: object | undefined): string {
  // A minified file would no longer match its `integrity`.
  return !integrity && ctx && 'asset' in ctx ? (ctx as { asset(path: string): string }).asset(path) : path
}

/** Links a stylesheet from the document's head, once however often it is asked for. */
export function Stylesheet(props: Attributes<'link'> & { href: string }, ctx?: object): Child {
  const href = addressFor(props.href, props.integrity, ctx)
  return new ViewNode(Head, {
    name: `stylesheet ${props.href}`,
    children: new ViewNode('link', { rel: 'stylesheet', ...props, href }),
  })
}

/** Loads a script from the document's head, once. It is a module, and so deferred, unless `type` says otherwise. */
export function Script(props: Attributes<'script'> & { src: string }, ctx?: object): Child {
  const src = addressFor(props.src, props.integrity, ctx)
  return new ViewNode(Head, {
    name: `script ${props.src}`,
    children: new ViewNode('script', { type: 'module', ...props, src }),
  })
}
