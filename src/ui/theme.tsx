import { Stylesheet } from '../view/built-ins.ts'
import type { Child } from '../view/node.ts'

export const UI_FILES = { '/_purlin/ui': new URL('../../assets/ui', import.meta.url) }

/** Gives its children Purlin's look, and leaves the rest of the page as it is. */
export function Theme({ children }: { readonly children?: Child }): Child {
  return (
    <div class="purlin">
      <Stylesheet href="/_purlin/ui/page.css" />
      <Stylesheet href="/_purlin/ui/controls.css" />
      {children}
    </div>
  )
}
