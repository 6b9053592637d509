import type { Context } from '../../../http/context.ts'
import type { RelationInfo } from '../../../model/reflect/model-info.ts'
import { Icon } from '../../../ui/icon.tsx'
import { byKeys } from '../../../ui/row-names.ts'
import type { Child } from '../../../view/node.ts'
import { countOf, countText } from '../common.tsx'
import { FILTER_PREFIX } from '../list/filters.ts'
import { resources } from '../resource.ts'
import type { Subject } from './load.ts'

interface RelatedList {
  /** The name of this row's own relation to them, if it has one. */
  readonly relation: string | undefined
  readonly label: string
  readonly count: number
  readonly href: string | undefined
  readonly addHref?: string | undefined
}

/** Marks the parameters that fill in the form for a new row. */
export const PRESET_PREFIX = 'set.'

async function referring(
  { resource: { ctx, info }, row, inTrash }: Subject,
  ref: RelationInfo,
): Promise<RelatedList | undefined> {
  const { owner, by } = ref
  const other = resources.get(ctx).get(owner.name)
  const own = info.relations.find(
    ({ sort, target, by: fields }) => sort !== 'ref' && target.name === owner.name && String(fields) === String(by),
  )
  const access = await owner.access()
  if (!(other ?? own) || !(await owner.rows.may('read')) || by.some((name) => access[name]?.read !== 'all'))
    return undefined
  const texts = by.map((name, at) => [name, owner.field(name).field.kind.format(row[info.key[at] as string])])
  const query = (prefix: string) => Object.fromEntries(texts.map(([name, text]) => [prefix + name, text]))
  const isOneOfSeveral =
    info.referrers.filter((one) => one.owner.name === owner.name).length > 1 || owner.name === info.name
  const usual = other && (isOneOfSeveral ? `${other.pluralLabel} (${ctx.t(ref.label)})` : other.pluralLabel)
  return {
    relation: own?.name,
    label: own && (isOneOfSeveral || !usual) ? ctx.t(own.label) : (usual as string),
    count: await countOf(owner.rows.where(byKeys(info, [row], by))),
    href: other?.url('list', query(FILTER_PREFIX)),
    addHref: !inTrash && (await other?.may('create')) ? other?.url('new', query(PRESET_PREFIX)) : undefined,
  }
}

/** The rows that refer or are linked to this one, counted with a query for each relation. */
export async function relatedLists(subject: Subject): Promise<RelatedList[]> {
  const { resource, row, lookup } = subject
  const { ctx, info } = resource
  const lists: RelatedList[] = []
  for (const { name, label, sort, target } of subject.inTrash ? [] : info.relations) {
    if (sort !== 'manyToMany' || !(await target.rows.may('read'))) continue
    const counted = await info.rows
      .select(...info.key)
      .withCount(name, { as: 'linksCounted' })
      .where(lookup)
      .first()
    lists.push({
      relation: name,
      label: ctx.t(label),
      count: Number(counted?.linksCounted ?? 0),
      href: resource.rowUrl(row, name),
    })
  }
  for (const ref of info.referrers) lists.push(...[(await referring(subject, ref)) ?? []].flat())
  return lists
}

export function Related({ lists }: { readonly lists: readonly RelatedList[] }, ctx: Context): Child {
  const shown = lists.filter(({ href }) => href)
  if (shown.length === 0) return null
  return (
    <section class="card flush">
      <h2>{ctx.t('Related')}</h2>
      <ul class="entries related">
        {shown.map(({ label, count, href, addHref }) => (
          <li>
            <a href={href}>
              {label} <span class="badge">{countText(ctx, count)}</span>
            </a>
            {addHref && (
              <a class="button plain" href={addHref}>
                <Icon name="add" label={ctx.t('Add to {name}', { name: label })} />
              </a>
            )}
          </li>
        ))}
      </ul>
    </section>
  )
}
