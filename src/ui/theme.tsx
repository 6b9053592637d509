import { Stylesheet } from '../view/built-ins.ts'
import type { Child } from '../view/node.ts'
import { BrowserScript } from './script.tsx'

/** Gives its children Purlin's look, and leaves the rest of the page as it is. */
export function Theme({ children }: { readonly children?: Child }): Child {
  return (
    <div class="purlin">
      <Stylesheet href="/_purlin/ui/purlin.css" />
      <BrowserScript />
      {children}
    </div>
  )
}
