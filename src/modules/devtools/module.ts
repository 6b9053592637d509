import { defineModule, type Module } from '../../app/module.ts'
import { message } from '../../core/message.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import type { Profile } from '../../core/timing/timer.ts'
import type { Context } from '../../http/context.ts'
import { serverTimingOf } from '../../http/profilers.ts'
import type { Reply } from '../../http/replies/reply.ts'
import { askerIsPresent, askerOf, isForEveryone, USE_DEVTOOLS } from './asking.ts'
import { findingsOf } from './findings.ts'
import { devtoolsRoutes } from './pages.tsx'
import { keepRequest, recentRequests } from './recent.ts'
import { withToolbar } from './toolbar.tsx'

const NAME = 'devtools'

/** What `devtools()` takes. */
export interface DevtoolsOptions {
  /** Where its own pages are. Default: `/_purlin/devtools`. */
  readonly path?: string
}

async function report(profile: Profile, ctx: Context, reply: Reply): Promise<void> {
  const { 'content-type': type, 'content-disposition': disposition } = reply.headers
  const page = String(type).startsWith('text/html') && !disposition && typeof reply.body === 'string' && reply.body
  const isFile = !ctx.route && !page
  if (isFile || ctx.route?.module === NAME || ctx.route?.path.startsWith('/_purlin/')) return
  if (!isForEveryone(ctx) && !(await askerIsPresent(ctx))) return

  const owner = isForEveryone(ctx) ? undefined : askerOf(ctx)
  const [latest] = recentRequests(ctx, owner)
  const findings = await findingsOf(profile, ctx, reply, owner)
  keepRequest(ctx, findings)
  reply.header('server-timing', serverTimingOf(profile))
  if (owner !== undefined) reply.header('cache-control', 'no-store')
  if (!page) return
  reply.body = await withToolbar(page, ctx, findings, latest?.redirectsTo === ctx.href ? latest : undefined)
  delete reply.headers['content-length']
}

/**
 * A toolbar on every page in development. Otherwise it is shown only to an administrator who has asked for it.
 *
 * @example createApp({ modules: [devtools()] })
 */
export function devtools(options: DevtoolsOptions = {}): Module {
  refuseUnknownOptions('devtools()', options, ['path'])
  return defineModule({
    name: NAME,
    path: options.path ?? '/_purlin/devtools',
    routes: [devtoolsRoutes],
    permissions: { [USE_DEVTOOLS]: message('Use the development toolbar') },
    profilers: [{ when: (ctx) => isForEveryone(ctx) || askerOf(ctx) !== undefined, callers: true, report }],
  })
}
