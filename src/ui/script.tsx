import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { Head, Script } from '../view/built-ins.ts'
import type { Child } from '../view/node.ts'

export const UI_FILES = {
  '/_purlin/ui': new URL('../../assets/ui', import.meta.url),
  '/_purlin/htmx': dirname(createRequire(import.meta.url).resolve('htmx.org')),
}

/** No code is ever run from an attribute or an answer, so the content security policy needs no exception. */
const HTMX_SETTINGS = JSON.stringify({
  allowEval: false,
  allowScriptTags: false,
  includeIndicatorStyles: false,
  historyEnabled: false,
  ignoreTitle: true,
  disableInheritance: true,
})

/** Tells the server the browser's time zone, and improves controls. No page needs it to work. */
export function BrowserScript(): Child {
  return <Script src="/_purlin/ui/purlin.js" />
}

/** Lets `hx-` attributes update part of the page. */
export function PartialUpdates(): Child {
  return [
    <Head name="htmx-config">
      <meta name="htmx-config" content={HTMX_SETTINGS} />
    </Head>,
    <Script src="/_purlin/htmx/htmx.min.js" type="text/javascript" defer />,
    <BrowserScript />,
  ]
}
