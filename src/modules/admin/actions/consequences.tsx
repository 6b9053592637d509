import type { Context } from '../../../http/context.ts'
import type { ModelInfo, RelationInfo } from '../../../model/reflect/model-info.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { byKeys, titled } from '../../../ui/row-names.ts'
import type { Child } from '../../../view/node.ts'
import { countText, MOST_COUNTED, RowLink } from '../common.tsx'
import { resources } from '../resource.ts'

const EXAMPLES = 5
const DEEPEST = 8
/** A key of several fields needs a test of its own for each row. */
const MOST_COMPOSITE_KEYS = 500

type Fate = NonNullable<RelationInfo['onDelete']>

/** Rows of one model that a deletion does one thing to. */
export interface Consequence {
  readonly info: ModelInfo
  readonly fate: Fate
  readonly rows: Map<string, AnyRow>
}

async function referring({ owner, target, by }: RelationInfo, rows: readonly AnyRow[]): Promise<AnyRow[]> {
  const access = await owner.access()
  if (!(await owner.rows.may('read')) || by.some((name) => access[name]?.read !== 'all')) return []
  const all = owner.model.options.softDelete ? owner.rows.withDeleted() : owner.rows
  const filter = byKeys(target, by.length > 1 ? rows.slice(0, MOST_COMPOSITE_KEYS) : rows, by)
  return titled(owner, all)
    .where(filter)
    .limit(MOST_COUNTED + 1)
    .all()
}

/** What deleting these rows does to others, of those that the visitor can see. It asks once per relation and level. */
export async function consequencesOf(
  info: ModelInfo,
  rows: readonly AnyRow[],
  inTrash: boolean,
): Promise<Consequence[]> {
  const found = new Map<string, Consequence>()
  const chosen = new Set(rows.map((row) => info.keyText(row)))
  const waiting = [{ info, rows, depth: 0 }]
  for (const next of waiting) {
    for (const relation of next.info.referrers) {
      const { owner, onDelete: fate = 'restrict' } = relation
      const place = `${fate} ${owner.name}`
      const consequence = found.get(place) ?? { info: owner, fate, rows: new Map<string, AnyRow>() }
      const isNew = (key: string): boolean =>
        !consequence.rows.has(key) && !(owner.name === info.name && chosen.has(key))
      const fresh = (await referring(relation, next.rows)).filter((row) => isNew(owner.keyText(row)))
      for (const row of fresh) consequence.rows.set(owner.keyText(row), row)
      found.set(place, consequence)
      if (fate === 'cascade' && fresh.length > 0 && next.depth < DEEPEST)
        waiting.push({ info: owner, rows: fresh, depth: next.depth + 1 })
    }
  }
  // A row that goes too is neither in the way nor left behind.
  for (const { info: owner, fate, rows: others } of found.values())
    if (fate !== 'cascade') for (const key of found.get(`cascade ${owner.name}`)?.rows.keys() ?? []) others.delete(key)
  // What belongs to a row in the trash is often out of sight with it, so its kind is named even if none can be seen.
  return [...found.values()].filter(({ rows, fate }) => rows.size > 0 || (inTrash && fate === 'cascade'))
}

export function Examples(
  { info, rows, count }: { info: ModelInfo; rows: readonly AnyRow[]; count: number },
  ctx: Context,
): Child {
  const label = resources.get(ctx).get(info.name)?.pluralLabel ?? ctx.t(info.pluralLabel)
  return (
    <li>
      <div>
        <strong>{label}</strong>
        <p class="muted">
          {rows.slice(0, EXAMPLES).map((row, at) => [at > 0 && ', ', <RowLink info={info} row={row} />])}
          {count > EXAMPLES && ', …'}
          {count === 0 && ctx.t('Any that belong to it.')}
        </p>
      </div>
      {count > 0 && <span class="badge">{countText(ctx, count)}</span>}
    </li>
  )
}

export function Consequences({ all }: { readonly all: readonly Consequence[] }, ctx: Context): Child {
  const headings = {
    restrict: ctx.t('These refer to it, and have to be changed or deleted first'),
    cascade: ctx.t('These will be deleted too'),
    setNull: ctx.t('These will no longer refer to it'),
  }
  return Object.entries(headings).map(([fate, heading]) => {
    const some = all.filter((consequence) => consequence.fate === fate)
    return (
      some.length > 0 && (
        <section class="card flush">
          <h2>{heading}</h2>
          <ul class="entries">
            {some.map(({ info, rows }) => (
              <Examples info={info} rows={[...rows.values()]} count={rows.size} />
            ))}
          </ul>
        </section>
      )
    )
  })
}
