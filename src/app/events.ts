import { PurlinError } from '../core/errors.ts'
import { checkName, refuseUnknownOptions } from '../core/options.ts'
import type { AnyHooks, ModelHooks } from '../model/hooks.ts'
import { type AnyModel, Model } from '../model/model.ts'
import type { Row } from '../model/row-types.ts'
import { inContextOf } from '../work/background.ts'
import type { HasDb, WorkContext } from '../work/context.ts'
import { hostOf } from '../work/host.ts'
import type { Runtime } from './runtime.ts'

/** Something that can happen. Made by `event()`. */
export class AppEvent<Payload = void> {
  declare readonly '~payload': Payload
  readonly name: string

  constructor(name: string) {
    this.name = checkName('an event', name)
  }

  /** Runs its listeners one after the other. The error of one that does not wait for the commit comes back here. */
  async emit(ctx: HasDb, payload: Payload): Promise<void> {
    for (const listener of hostOf<Runtime>(ctx).listeners)
      if (listener.source === this) await deliver(listener, ctx, payload)
  }
}

/** What happened to one row. `row` has all its fields but the secret ones, whoever made the change. */
export type ModelChange<M extends AnyModel> = { readonly row: Row<M, 'sudo'> } & (
  | { readonly action: 'create'; readonly previous?: undefined }
  | { readonly action: 'update' | 'restore'; readonly previous: Row<M, 'sudo'> }
  | { readonly action: 'delete' | 'purge'; readonly previous?: undefined }
)

export interface ListenerOptions {
  /** Waits until the transaction has committed, and does not run if it fails. Its own error is then only logged. */
  readonly afterCommit?: boolean
}

/** Made by `on()`. */
export interface Listener extends ListenerOptions {
  readonly source: AnyModel | { readonly name: string }
  readonly handle: (payload: never, ctx: WorkContext) => unknown
}

/**
 * Declares an event, and the type of what comes with it.
 *
 * @example const TicketClosed = event<{ id: number }>('ticket.closed')
 */
export function event<Payload = void>(name: string): AppEvent<Payload> {
  return new AppEvent(name)
}

/**
 * Listens to an event, or to the changes of a model's rows. For the `listeners` of an app or a module.
 *
 * @example on(Ticket, ({ action, row }, ctx) => action === 'create' && notify(row, ctx), { afterCommit: true })
 */
export function on<Payload>(
  source: AppEvent<Payload>,
  handle: (payload: Payload, ctx: WorkContext) => unknown,
  options?: ListenerOptions,
): Listener
export function on<M extends AnyModel>(
  source: M,
  handle: (change: ModelChange<M>, ctx: WorkContext) => unknown,
  options?: ListenerOptions,
): Listener
export function on(source: Listener['source'], handle: Listener['handle'], options: ListenerOptions = {}): Listener {
  refuseUnknownOptions('on()', options, ['afterCommit'])
  if ((source instanceof AppEvent || source instanceof Model) && typeof handle === 'function')
    return { source, handle, ...options }
  throw new PurlinError('invalid_listener', 'on() needs an event or a model, and a function.', {
    fix: 'Pass what event() or model() returned, not its name.',
  })
}

function deliver({ source, handle, afterCommit }: Listener, holder: HasDb, payload: unknown): Promise<unknown> {
  const run = () => inContextOf(holder, (ctx) => handle(payload as never, ctx))
  if (!afterCommit) return run()
  const { logger } = hostOf(holder).app
  return holder.db.afterCommit(() =>
    run().catch((err) => logger.error({ err, event: source.name }, 'A listener failed.')),
  )
}

/** The hooks through which listeners hear of their models' changes. */
export function listenerHooks(listeners: readonly Listener[]): ModelHooks[] {
  return listeners.flatMap((listener) => {
    const model = listener.source
    if (!(model instanceof Model)) return []
    const { softDelete } = model.options
    const callbacks: AnyHooks = {
      afterSave(row, written) {
        const { previous } = written
        const isRestored = softDelete && previous?.deletedAt && !row.deletedAt
        return deliver(listener, written, {
          action: !previous ? 'create' : isRestored ? 'restore' : 'update',
          row,
          previous,
        })
      },
      afterDelete: (row, written) =>
        deliver(listener, written, { action: softDelete && !written.soft ? 'purge' : 'delete', row }),
    }
    return { model, callbacks }
  })
}
