import type { Context } from '../../http/context.ts'
import { type Child, raw } from '../../view/node.ts'

const STYLE = `
:host { all: initial; display: block; color-scheme: light dark; --page: #fff; --bar: #f5f5f4; --line: #d6d3d1;
  --ink: #1c1917; --soft: #57534e; --link: #1d4ed8; --fill: #60a5fa; --alarm: #92400e; --marked: #fef3c7;
  color: var(--ink); font: 13px/1.5 system-ui, sans-serif }
@media (prefers-color-scheme: dark) { :host { --page: #1c1917; --bar: #292524; --line: #44403c; --ink: #f5f5f4;
  --soft: #b5afab; --link: #93c5fd; --fill: #3b82f6; --alarm: #fcd34d; --marked: #453008 } }
@media print { .toolbar { display: none } }
* { box-sizing: border-box }
a { color: var(--link) }
code { font: 12px/1.5 ui-monospace, monospace; overflow-wrap: anywhere }
h2 { margin: 0 0 8px; font-size: 15px }
p { margin: 4px 0 }
ul, ol { margin: 0; padding: 0; list-style: none }
:focus-visible { outline: 2px solid var(--link); outline-offset: -2px }
.soft { color: var(--soft) }
.toolbar { height: 36px }
.bar { position: fixed; inset: auto 0 0; z-index: 2147483000; display: flex; height: 36px; overflow: auto hidden;
  scrollbar-width: none; border-top: 1px solid var(--line); background: var(--bar); white-space: nowrap }
.bar > button, .bar > a { display: flex; gap: 6px; align-items: center; padding: 0 12px; border: 0;
  border-right: 1px solid var(--line); background: none; font: inherit; cursor: pointer }
.bar > button { color: inherit }
.bar > button:hover, .bar > button:has(+ :popover-open) { background: var(--page) }
.bar > .alarm, p.alarm { background: var(--marked); color: var(--alarm) }
p.alarm { padding: 6px 10px; border-radius: 4px }
section { padding: 14px 16px; background: var(--page); color: var(--ink); white-space: normal; overflow-wrap: anywhere }
section:not([popover]) { border: 1px solid var(--line); border-radius: 8px; margin-bottom: 12px }
section[popover] { inset: auto 0 36px; width: auto; max-height: 65vh; margin: 0; border: 0;
  border-top: 1px solid var(--line); box-shadow: 0 -8px 24px #0002 }
.rows > li { padding: 6px 0; border-top: 1px solid var(--line) }
.timer { display: grid; grid-template-columns: 1fr 68px min(160px, 14vw); gap: 10px; align-items: baseline; padding: 2px 0 }
.timer:hover { background: var(--bar) }
.timer > :first-child { padding-left: calc(var(--depth) * min(16px, 2vw)) }
.time { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
.share { height: 8px; min-width: 1px; border-radius: 2px; background: var(--fill) }`

/** A shadow root, so that the page's styles and these leave each other alone. It needs no script. */
export function Isolated({ children }: { children: Child }, ctx: Context): Child {
  return (
    <div lang="en" dir="ltr" data-purlin-devtools>
      {raw('<template shadowrootmode="open">')}
      <style nonce={ctx.nonce}>{raw(STYLE)}</style>
      {children}
      {raw('</template>')}
    </div>
  )
}
