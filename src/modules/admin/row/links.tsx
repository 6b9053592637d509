import { Forbidden } from '../../../core/errors.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { UserContext } from '../../../http/routing/page.ts'
import type { PageOptions } from '../../../model/paging/listing.ts'
import type { RelationInfo } from '../../../model/reflect/model-info.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { Pager } from '../../../ui/pager.tsx'
import { paginate } from '../../../ui/paginate.ts'
import { Part } from '../../../ui/part.tsx'
import { titled, titleOf } from '../../../ui/row-names.ts'
import { Empty } from '../../../ui/table.tsx'
import { keepingInput, RowLink } from '../common.tsx'
import type { AnyTab } from '../options.ts'
import { takesKeys } from './editor.ts'
import type { Subject } from './load.ts'

/** Makes or takes away the link to the row with this key. */
export type LinkWriter = (key: unknown, isWanted: boolean) => Promise<unknown>

/** The rows at the other end of a many-to-many, however many there are. Without `write`, they are only listed. */
export function linkList(
  ctx: UserContext,
  relation: RelationInfo,
  lookup: AnyRow,
  write: LinkWriter | undefined,
): Pick<Required<AnyTab>, 'get' | 'post'> {
  const { name, owner, target } = relation
  const adding = () =>
    form({ key: field.ref(target.model).label(target.label) }, { name: 'link', connection: owner.connection })
  const saved = () => ctx.redirect(ctx.href, { flash: ctx.t('Your changes have been saved.') })
  async function page({ number = 1, size = 25 }: PageOptions) {
    const own = owner.rows
      .where(lookup)
      .select(...owner.key)
      .withCount(name, { as: 'linksCounted' })
    const row = await own
      .with(name, (rows) =>
        titled(target, rows)
          .limit(size)
          .offset((number - 1) * size),
      )
      .first()
    const total = Number(row?.linksCounted ?? 0)
    return { items: (row?.[name] ?? []) as AnyRow[], total, pages: Math.ceil(total / size) }
  }
  return {
    async get() {
      const found = await paginate(ctx, { page })
      return (
        <div class="split">
          <Part id="links" class="card flush">
            {found.total === 0 && <Empty />}
            <ul class="entries">
              {found.items.map((row) => (
                <li>
                  <RowLink info={target} row={row} />
                  {write && (
                    <form method="post" data-update="false">
                      <button
                        type="submit"
                        class="quiet small"
                        name="remove"
                        value={target.keyText(row)}
                        aria-label={ctx.t('Remove {name}', { name: titleOf(ctx, target, row) })}
                      >
                        {ctx.t('Remove')}
                      </button>
                    </form>
                  )}
                </li>
              ))}
            </ul>
            {found.pages > 1 && <Pager {...found} />}
          </Part>
          {write && (
            <section class="card">
              <Form of={adding().blank()} submit={ctx.t('Add')} />
            </section>
          )}
        </div>
      )
    },
    async post() {
      if (!write) throw new Forbidden()
      const removed = (await ctx.body.form()).get('remove')
      if (removed !== null) return write(Object.values(target.lookup(removed))[0], false).then(saved)
      return adding().submit(ctx, { valid: ({ key }) => keepingInput(ctx, () => write(key, true)).then(saved) })
    },
  }
}

export function linksTab({ resource, lookup, may }: Subject, relation: RelationInfo): AnyTab {
  const { ctx, rows, options } = resource
  const write: LinkWriter = (key, isWanted) =>
    rows.update(lookup, { [relation.name]: { [isWanted ? 'add' : 'remove']: [key] } })
  const isEdited = options.fields?.includes(relation.name) ?? true
  const list = async () =>
    linkList(ctx, relation, lookup, isEdited && may('update') && (await takesKeys(relation)) ? write : undefined)
  return {
    label: relation.label,
    icon: 'link',
    get: async (row) => (await list()).get(row, ctx),
    post: async (row) => (await list()).post(row, ctx),
  }
}
