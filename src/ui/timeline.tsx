import { message } from '../core/message.ts'
import type { Context } from '../http/context.ts'
import type { AnyEntry } from '../model/history/entry.ts'
import type { AnyModel } from '../model/model.ts'
import type { ModelInfo } from '../model/reflect/model-info.ts'
import type { FieldName, Key, RelationName } from '../model/row-types.ts'
import type { Child } from '../view/node.ts'
import { Icon } from './icon.tsx'
import { Tooltip } from './overlays.tsx'
import { Part } from './part.tsx'
import { holderInfo, namer } from './row-names.ts'
import { Empty } from './table.tsx'
import { timelinePage } from './timeline-page.ts'
import { hrefWith } from './urls.ts'
import { valueText } from './value.tsx'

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

export interface TimelineProps<M extends AnyModel> {
  readonly of: M
  /** The row's key. */
  readonly id: NoInfer<Key<M>>
  /** Fields to leave out. A change of nothing else is left out too. */
  readonly except?: readonly NoInfer<FieldName<M> | RelationName<M>>[]
  /** What stands beside an entry, such as a button. */
  aside?(entry: Pick<AnyEntry, 'id' | 'action' | 'at'>, isLatest: boolean): Child
}

/** A row's history, the latest first: who changed what, with the differences marked. */
export async function Timeline<M extends AnyModel>(
  { of, id, except = [], aside }: TimelineProps<M>,
  ctx: Context,
): Promise<Child> {
  const info = ctx.db.describe(of)
  const asked = ctx.searchParams.get('before') ?? ''
  const before = /^\d{1,15}$/.test(asked) ? Number(asked) : undefined
  const history = ctx.db.history<AnyModel>(of, id as never)
  const { entries, latest, older } = await timelinePage(history, except as readonly string[], before)
  const [byline, namers] = [await bylines(ctx, entries), await relationNamers(ctx, info, entries)]
  return (
    <Part id="history" class="card flush">
      {entries.length === 0 && <Empty>{ctx.t('There are no changes to show here.')}</Empty>}
      <ol class="entries timeline">
        {entries.map((entry) => (
          <li>
            <div>
              <p class="actions">
                <ActionBadge action={entry.action} /> {byline(entry)}
              </p>
              <Changes info={info} entry={entry} namers={namers} />
            </div>
            {aside?.(entry, entry.id === latest)}
          </li>
        ))}
      </ol>
      {(before !== undefined || older !== undefined) && (
        <nav class="pager" aria-label={ctx.t('History')}>
          <span>
            {before !== undefined && <a href={hrefWith(ctx, { before: undefined })}>{ctx.t('Latest changes')}</a>}
            {older !== undefined && (
              <a href={hrefWith(ctx, { before: older })} rel="next">
                {ctx.t('Older changes')}
                <Icon name="next" />
              </a>
            )}
          </span>
        </nav>
      )}
    </Part>
  )
}
