import { Forbidden, Invalid } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import type { Context } from '../../../http/context.ts'
import type { AnyEntry } from '../../../model/history/entry.ts'
import { listing } from '../../../model/paging/array.ts'
import type { ModelInfo } from '../../../model/reflect/model-info.ts'
import { DatabaseError } from '../../../sql/database-error.ts'
import { Confirm, Tooltip } from '../../../ui/overlays.tsx'
import { Pager } from '../../../ui/pager.tsx'
import { paginate } from '../../../ui/paginate.ts'
import { Part } from '../../../ui/part.tsx'
import { Empty } from '../../../ui/table.tsx'
import { valueText } from '../../../ui/value.tsx'
import type { Child } from '../../../view/node.ts'
import { holderInfo, namer } from '../common.tsx'
import type { AnyTab } from '../options.ts'
import type { Subject } from './load.ts'

/** Past this many changed words, the two texts are shown whole. */
const MOST_EDITS = 300
const LONGEST_SHOWN = 5000
const CONTEXT = 120

const ACTIONS = {
  create: { tone: 'success', label: message('Created') },
  update: { tone: 'info', label: message('Changed') },
  delete: { tone: 'error', label: message('Deleted') },
  restore: { tone: 'warning', label: message('Restored') },
  purge: { tone: 'error', label: message('Deleted for good') },
}

type Namer = (key: unknown) => string
type Stamped = Pick<AnyEntry, 'at' | 'userId' | 'impersonatorId'>

export function ActionBadge({ action }: Pick<AnyEntry, 'action'>, ctx: Context): Child {
  return <span class={['badge', ACTIONS[action].tone]}>{ctx.t(ACTIONS[action].label)}</span>
}

/** Gives what says who made each of these entries, and when. */
export async function bylines(ctx: Context, entries: readonly Stamped[]): Promise<(entry: Stamped) => Child> {
  const nameOf = await namer(
    ctx,
    holderInfo(ctx, 'user'),
    entries.flatMap(({ userId, impersonatorId }) => [userId, impersonatorId]),
  )
  return ({ at, userId, impersonatorId }) => {
    const name = userId === null ? ctx.t('System') : nameOf(userId)
    return (
      <span class="muted">
        <bdi>
          {impersonatorId === null
            ? name
            : ctx.t('{impersonator}, acting as {name}', { impersonator: nameOf(impersonatorId), name })}
        </bdi>
        {' · '}
        <Tooltip text={ctx.format.dateTime(at)}>
          <time datetime={at}>{ctx.format.relative(at)}</time>
        </Tooltip>
      </span>
    )
  }
}

const clipped = (text: string): string => (text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text)
const abridged = (text: string): string =>
  text.length > 3 * CONTEXT ? `${text.slice(0, CONTEXT)} … ${text.slice(-CONTEXT)}` : text

async function Difference({ from, to, byWord }: { from: string; to: string; byWord?: boolean }): Promise<Child> {
  const parts =
    byWord && from && to
      ? (await import('diff')).diffWordsWithSpace(from, to, { maxEditLength: MOST_EDITS })
      : undefined
  if (parts)
    return parts.map(({ value, added, removed }) =>
      added ? <ins>{clipped(value)}</ins> : removed ? <del>{clipped(value)}</del> : abridged(value),
    )
  return [from && <del>{clipped(from)}</del>, from && to && ' ', to && <ins>{clipped(to)}</ins>]
}

/** For each relation, what to call the rows that these entries mention. */
async function relationNamers(
  ctx: Context,
  info: ModelInfo,
  entries: readonly AnyEntry[],
): Promise<Map<string, Namer>> {
  const namers = new Map<string, Namer>()
  for (const { name, sort, target, by } of info.relations) {
    const place = sort === 'ref' && by.length === 1 ? (by[0] as string) : name
    const keys = entries.flatMap(({ changes, links }) => Object.values(changes[place] ?? links[place] ?? {}).flat())
    if (keys.length > 0) namers.set(place, await namer(ctx, target, keys))
  }
  return namers
}

export function labelIn(ctx: Context, info: ModelInfo, name: string): string {
  return ctx.t([...info.fields, ...info.relations].find((one) => one.name === name)?.label ?? name)
}

function Changes(
  { info, entry, namers }: { info: ModelInfo; entry: AnyEntry; namers: ReadonlyMap<string, Namer> },
  ctx: Context,
): Child {
  function shown(name: string): Child {
    const [change, links, nameOf] = [entry.changes[name], entry.links[name], namers.get(name)]
    if (links)
      return (
        <Difference
          from={links.removed.map(nameOf ?? String).join(', ')}
          to={links.added.map(nameOf ?? String).join(', ')}
        />
      )
    if (!change) return <span class="muted">{ctx.t('Changed')}</span>
    const { field } = info.field(name)
    const everyLanguage = (texts: unknown): string =>
      Object.entries(texts ?? {})
        .map((pair) => pair.join(': '))
        .join('\n')
    const text = (value: unknown): string =>
      value === null
        ? ''
        : nameOf
          ? nameOf(value)
          : field.kind.name === 'translated'
            ? everyLanguage(value)
            : valueText(ctx, field, value)
    return (
      <Difference
        from={text(change.from)}
        to={text(change.to)}
        byWord={!nameOf && ['text', 'longText', 'json', 'translated'].includes(field.kind.name)}
      />
    )
  }
  return (
    entry.fields.length > 0 && (
      <dl class="facts">
        {entry.fields.map((name) => [<dt>{labelIn(ctx, info, name)}</dt>, <dd dir="auto">{shown(name)}</dd>])}
      </dl>
    )
  )
}

export function historyTab({ resource, lookup, may }: Subject): AnyTab {
  const { ctx, info } = resource
  const history = ctx.db.history(info.model, lookup as never)
  const { values = true, views = false } =
    typeof info.model.options.history === 'object' ? info.model.options.history : {}
  return {
    label: message('History').text,
    icon: 'history',
    async get() {
      const all = (await history.list()) as unknown as AnyEntry[]
      const found = await paginate(ctx, listing(all, '-id'))
      const seen = views ? await history.views({ limit: 20 }) : []
      const [byline, namers] = [
        await bylines(ctx, [...found.items, ...seen]),
        await relationNamers(ctx, info, found.items),
      ]
      const reverts = ({ id, action }: AnyEntry): boolean =>
        values && may('update') && id !== all[0]?.id && (action === 'create' || action === 'update')
      return (
        <div class="split">
          <Part id="history" class="card flush">
            {all.length === 0 && <Empty />}
            <ol class="entries timeline">
              {found.items.map((entry) => (
                <li>
                  <div>
                    <p class="actions">
                      <ActionBadge action={entry.action} /> {byline(entry)}
                    </p>
                    <Changes info={info} entry={entry} namers={namers} />
                  </div>
                  {reverts(entry) && (
                    <div data-update="false">
                      <Confirm
                        button={ctx.t('Revert')}
                        icon="undo"
                        class="quiet small"
                        title={ctx.t('Go back to this version?')}
                        values={{ entry: entry.id }}
                      >
                        <p>
                          {ctx.t(
                            'The fields get the values that they had on {time}. This is recorded as a change of its own.',
                            { time: ctx.format.dateTime(entry.at) },
                          )}
                        </p>
                      </Confirm>
                    </div>
                  )}
                </li>
              ))}
            </ol>
            {found.pages > 1 && <Pager {...found} />}
          </Part>
          {seen.length > 0 && (
            <section class="card flush">
              <h2>{ctx.t('Seen by')}</h2>
              <ul class="entries">
                {seen.map((view) => (
                  <li>{byline(view)}</li>
                ))}
              </ul>
            </section>
          )}
        </div>
      )
    },
    async post() {
      if (!may('update')) throw new Forbidden()
      try {
        await history.revert(Number((await ctx.body.form()).get('entry')))
        return ctx.redirect(ctx.path, { flash: ctx.t('The earlier version is back.') })
      } catch (error) {
        const isRefused =
          error instanceof Invalid ||
          error instanceof Forbidden ||
          (error instanceof DatabaseError && error.status < 500)
        if (!isRefused) throw error
        const why =
          error instanceof Invalid
            ? error.problems.map(
                ({ field = '', message }) => `${field && `${labelIn(ctx, info, field)}: `}${ctx.t(message)}`,
              )
            : [error.message]
        return ctx.redirect(ctx.href, {
          flash: { kind: 'error', text: [ctx.t('That version cannot be brought back.'), ...why].join(' ') },
        })
      }
    },
  }
}
