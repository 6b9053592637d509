import { inMilliseconds } from '../../core/timing/summary.ts'
import type { Context } from '../../http/context.ts'
import { type Filter, requirement } from '../../http/filter.ts'
import type { Reply } from '../../http/replies/reply.ts'
import { group, type Route, route } from '../../http/routing/table.ts'
import { Theme } from '../../ui/theme.tsx'
import { Title } from '../../view/built-ins.ts'
import type { Child } from '../../view/node.ts'
import { askerIsPresent, isForEveryone, setAsker, USE_DEVTOOLS } from './asking.ts'
import type { Findings } from './findings.ts'
import { panelsOf } from './panels.tsx'
import { recentRequests } from './recent.ts'
import { Isolated } from './style.tsx'

const guard: Filter = {
  before(ctx) {
    ctx.setHeader('cache-control', 'no-store')
    return isForEveryone(ctx) ? undefined : requirement(USE_DEVTOOLS).before?.(ctx)
  },
}

async function visibleRequests(ctx: Context): Promise<Findings[]> {
  return recentRequests(ctx, isForEveryone(ctx) ? undefined : (await ctx.visitor())?.id)
}

function Frame({ children }: { children: Child }, ctx: Context): Child {
  return (
    <Theme>
      <Title site="Development tools" />
      <header class="masthead" lang="en">
        <a class="brand" href={ctx.url('devtools.index')}>
          Development tools
        </a>
        <a href={ctx.localPath('/')}>Back to the site</a>
      </header>
      <main class="stack" lang="en" dir="ltr">
        {children}
      </main>
    </Theme>
  )
}

async function Switch(_props: object, ctx: Context): Promise<Child> {
  const isOn = await askerIsPresent(ctx)
  return (
    <form method="post" class="card stack">
      <p>{isOn ? 'The toolbar is on' : 'The toolbar can be shown'} for you alone, in this browser, for an hour.</p>
      <p>
        <button type="submit" name="toolbar" value={isOn ? 'off' : 'on'}>
          {isOn ? 'Hide the toolbar' : 'Show the toolbar'}
        </button>
      </p>
    </form>
  )
}

async function list(ctx: Context): Promise<Child[]> {
  const rows = (await visibleRequests(ctx)).map(({ id, title, status, milliseconds, queries }) => (
    <tr>
      <td>
        <a href={ctx.url('devtools.request', { id })} style="overflow-wrap: anywhere">
          {title}
        </a>
      </td>
      <td>{status}</td>
      <td style="white-space: nowrap">{inMilliseconds(milliseconds)}</td>
      <td>{queries.count}</td>
    </tr>
  ))
  const table = (
    <div class="card">
      <table>
        <thead>
          <tr>
            {['Request', 'Status', 'Time', 'SQL'].map((heading) => (
              <th>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>{rows}</tbody>
      </table>
    </div>
  )
  return [
    <h1>Recent requests</h1>,
    !isForEveryone(ctx) && <Switch />,
    rows.length > 0 ? table : <p class="card empty">This process has not profiled any yet.</p>,
  ]
}

async function toggle(ctx: Context): Promise<ReturnType<Context['redirect']>> {
  const isWanted = (await ctx.body.form()).get('toolbar') === 'on'
  setAsker(ctx, isWanted ? (await ctx.visitor())?.id : undefined)
  return ctx.redirect(ctx.url('devtools.index'))
}

function NotKept(): Child {
  return [
    <h1>This request is not kept here</h1>,
    <p class="card">
      Each process keeps only its own latest requests, until it ends. With several workers or servers, reload to reach
      another.
    </p>,
  ]
}

async function show(ctx: Context): Promise<Child[] | Reply> {
  const findings = (await visibleRequests(ctx)).find(({ id }) => id === ctx.params.id)
  if (!findings) return ctx.html(<NotKept />, { status: 404 })
  return [
    <Title>{findings.title}</Title>,
    <h1 style="overflow-wrap: anywhere">{findings.title}</h1>,
    <Isolated>
      {panelsOf(findings).map(({ title, content }) => (
        <section>
          <h2>{title}</h2>
          {content}
        </section>
      ))}
    </Isolated>,
  ]
}

export const devtoolsRoutes: Route = group('/', { standalone: true, layout: Frame, filters: [guard] }, [
  route('/', { name: 'index', get: list, post: toggle }),
  route('/:id', { name: 'request', get: show }),
])
