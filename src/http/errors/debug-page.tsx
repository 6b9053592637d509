import { inspect } from 'node:util'
import { PurlinError } from '../../core/errors.ts'
import { Head, Title } from '../../view/built-ins.ts'
import { type Child, raw } from '../../view/node.ts'
import type { Context } from '../context.ts'
import { type Frame, framesOf } from './stack.ts'

const MOST_CAUSES = 5

const STYLE = `
:root { color-scheme: light dark; --page: #fafaf9; --card: #fff; --line: #e7e5e4; --ink: #1c1917; --soft: #57534e;
  --alarm: #b91c1c; --marked: #fee2e2 }
@media (prefers-color-scheme: dark) { :root { --page: #171412; --card: #211d1b; --line: #3a3431; --ink: #f5f5f4;
  --soft: #b5afab; --alarm: #fca5a5; --marked: #4c1d1d } }
body { margin: 0; border-top: 4px solid var(--alarm); background: var(--page); color: var(--ink);
  font: 1rem/1.5 system-ui, sans-serif }
main { max-width: 62rem; margin: auto; padding: 2rem 1.25rem }
section { margin-bottom: 2.5rem }
h1, h2 { margin: .25rem 0 1.25rem; font-size: 1.5rem; line-height: 1.3; white-space: pre-wrap; overflow-wrap: anywhere }
h2 { font-size: 1.125rem }
.kind { margin: 0; color: var(--alarm); font-weight: 600 }
.request, footer { color: var(--soft); font-size: .875rem; overflow-wrap: anywhere }
details { border: 1px solid var(--line); border-radius: .5rem; margin: .375rem 0; background: var(--card); overflow: hidden }
summary, pre { font: .8125rem/1.65 ui-monospace, monospace }
summary { padding: .5rem .875rem; color: var(--soft); cursor: pointer; overflow-wrap: anywhere }
.own summary b { color: var(--ink) }
details:not(.own) b { font-weight: 400 }
pre { display: grid; margin: 0; padding: .5rem 0; border-top: 1px solid var(--line); overflow-x: auto }
pre > * { padding-right: 1rem; color: inherit }
pre > *::before { content: attr(data-line); display: inline-block; width: 3rem; margin-right: 1rem; text-align: right;
  color: var(--soft) }
mark { background: var(--marked) }`

/** What a developer sees in place of the error page: the error, its causes, and the source of each call. */
export function DebugPage({ error }: { error: unknown }, ctx: Context): Child {
  return (
    <main>
      <Title>{error instanceof Error ? error.message : ctx.t('Error')}</Title>
      <Head>
        <style nonce={ctx.nonce}>{raw(STYLE)}</style>
      </Head>
      <p class="request">
        {ctx.method} {ctx.href}
        {ctx.route && ` · ${ctx.route.source}`}
      </p>
      {withCauses(error).map((link, depth) => (
        <Failure error={link} isCause={depth > 0} />
      ))}
      <footer>{ctx.t('In production, visitors see a plain page and the error goes to the log.')}</footer>
    </main>
  )
}

async function Failure({ error, isCause }: { error: unknown; isCause: boolean }, ctx: Context): Promise<Child> {
  const Heading = isCause ? 'h2' : 'h1'
  const kind = error instanceof Error ? error.name : ctx.t('A value that is not an Error')
  const frames = error instanceof Error ? await framesOf(error, ctx.app.root) : []
  const opened = frames.find((frame) => frame.isOwn) ?? frames[0]
  return (
    <section>
      <p class="kind">
        {isCause ? ctx.t('Caused by {kind}', { kind }) : kind}
        {error instanceof PurlinError && ` · ${error.code}`}
      </p>
      <Heading>{error instanceof Error ? error.message : inspect(error)}</Heading>
      {frames.map((frame) => (
        <Call frame={frame} open={frame === opened} />
      ))}
    </section>
  )
}

function Call({ frame, open }: { frame: Frame; open: boolean }): Child {
  return (
    <details class={[frame.isOwn && 'own']} open={open}>
      <summary>
        <b>
          {frame.file}:{frame.line}
        </b>
        {frame.callee && ` · ${frame.callee}`}
      </summary>
      {frame.excerpt.length > 0 && (
        <pre tabindex="0">
          {frame.excerpt.map(({ number, text }) => {
            const Line = number === frame.line ? 'mark' : 'span'
            return <Line data-line={number}>{text}</Line>
          })}
        </pre>
      )}
    </details>
  )
}

function withCauses(error: unknown, left = MOST_CAUSES): unknown[] {
  const hasCause = left > 0 && error instanceof Error && error.cause !== undefined
  return hasCause ? [error, ...withCauses(error.cause, left - 1)] : [error]
}
