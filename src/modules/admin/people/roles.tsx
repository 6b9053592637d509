import { appOf } from '../../../app/app-of.ts'
import { Invalid, NotFound, PurlinError } from '../../../core/errors.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { group, type Route, route } from '../../../http/routing/table.ts'
import { Icon } from '../../../ui/icon.tsx'
import { Confirm } from '../../../ui/overlays.tsx'
import { Pager } from '../../../ui/pager.tsx'
import { paginate } from '../../../ui/paginate.ts'
import { PageHeading } from '../../../ui/shell.tsx'
import { DataTable } from '../../../ui/table.tsx'
import type { Child } from '../../../view/node.ts'
import { Group, User } from '../../auth/models/people.ts'
import { ADMINISTER, MANAGE } from '../../auth/permissions.ts'
import type { AnyDefinition } from '../../auth/rights/declare.ts'
import { rights } from '../../auth/rights/rights.ts'
import { keepingInput, RowLink } from '../common.tsx'
import { KIND_LABELS } from './access.tsx'

type Kind = AnyDefinition['kind']

const allOf = (ctx: Context, kind: Kind): Promise<AnyDefinition[]> =>
  kind === 'role' ? rights(ctx).roles() : rights(ctx).sets()
const titleOf = (ctx: Context, kind: Kind): string => (kind === 'role' ? ctx.t('Roles') : ctx.t('Permission sets'))
const namesIn = (definition: AnyDefinition | undefined, kind: string): string[] =>
  definition?.includes.flatMap((one) => (one.kind === kind ? one.name : [])) ?? []

async function permissionOptions(ctx: Context, own: readonly string[]) {
  const named = [...(await allOf(ctx, 'role')), ...(await allOf(ctx, 'set'))].flatMap((one) =>
    namesIn(one, 'permission'),
  )
  const labels = new Map<string, string>([...own, ...named].map((name) => [name, name]))
  for (const { name, label } of await appOf(ctx).permissions())
    if (name !== ADMINISTER && !name.startsWith('role:')) labels.set(name, ctx.t(label))
  return [...labels].sort(([one], [other]) => (one < other ? -1 : 1)).map(([value, label]) => ({ value, label }))
}

async function formFor(ctx: Context, kind: Kind, present?: AnyDefinition) {
  const others = async (sort: Kind) =>
    (await allOf(ctx, sort))
      .filter(({ name }) => sort !== kind || name !== present?.name)
      .map(({ name, label }) => ({ value: name, label }))
  const names = field.list(field.text())
  const ofRole = kind === 'role' && {
    rank: field
      .integer()
      .optional()
      .label('Rank')
      .help('Its holders count as having at least every role of this rank or a lower one.'),
    inherits: names.label('Inherits from'),
    sets: names.label('Permission sets'),
  }
  const name = field
    .text({ max: 95, pattern: /^\p{L}[\p{L}\p{M}\p{N}._-]*$/u })
    .label('Name')
    .help('Letters, digits, dots, hyphens and underscores.')
  const fields = {
    label: field.text({ max: 100 }).label('Label'),
    ...(!present && { name }),
    ...ofRole,
    permissions: names.label('Permissions'),
  }
  const [roles, sets, permissions] = [
    await others('role'),
    await others('set'),
    await permissionOptions(ctx, namesIn(present, 'permission')),
  ]
  const controls = {
    permissions: { options: () => permissions },
    ...(ofRole && { inherits: { options: () => roles }, sets: { options: () => sets } }),
  }
  return form(fields as Required<typeof fields>, { name: kind, controls })
}

/** A circle of roles is the visitor's to put right. */
async function saving(ctx: Context, work: () => Promise<unknown>): Promise<void> {
  await keepingInput(ctx, work).catch((error) => {
    throw error instanceof PurlinError && error.code === 'invalid_right'
      ? new Invalid([{ message: { text: error.message } }])
      : error
  })
}

async function Holders({ definition: { kind, name } }: { definition: AnyDefinition }, ctx: Context): Promise<Child> {
  const { users, groups } = await rights(ctx).holders(kind === 'role' ? { role: name } : { set: name })
  const [found, some] = [await paginate(ctx, users), await groups.limit(100).all()]
  const item = (model: typeof User | typeof Group) => (row: { id: number }) => (
    <li>
      <span>
        <Icon name={model === User ? 'user' : 'users'} /> <RowLink info={ctx.db.describe(model)} row={row} />
      </span>
    </li>
  )
  return (
    <section class="card flush">
      <h2>{ctx.t('Held everywhere by')}</h2>
      <ul class="entries">
        {[some.map(item(Group)), found.items.map(item(User))]}
        {some.length + found.total === 0 && <li class="muted">{ctx.t('Nobody')}</li>}
      </ul>
      {found.pages > 1 && <Pager number={found.number} pages={found.pages} />}
    </section>
  )
}

function Declared({ definition: { includes, rank } }: { definition: AnyDefinition }, ctx: Context): Child {
  const kinds = (['role', 'set', 'permission'] as const).filter((kind) => includes.some((one) => one.kind === kind))
  return (
    <>
      <p class="notice info">{ctx.t('This is declared in the code, and can be changed only there.')}</p>
      <dl class="facts">
        {rank !== null && [<dt>{ctx.t('Rank')}</dt>, <dd>{rank}</dd>]}
        {kinds.map((kind) => [
          <dt>{ctx.t(KIND_LABELS[kind])}</dt>,
          <dd>{includes.filter((one) => one.kind === kind).map(({ name }) => [<code>{name}</code>, ' '])}</dd>,
        ])}
      </dl>
    </>
  )
}

function pagesOf(kind: Kind): Route {
  const listUrl = (ctx: Context): string => ctx.url(`.${kind}s.index`)
  const trail = (ctx: Context) => [{ label: titleOf(ctx, kind), href: listUrl(ctx) }]
  const addText = (ctx: Context): string => (kind === 'role' ? ctx.t('Add role') : ctx.t('Add permission set'))
  const saved = (ctx: Context) => ctx.redirect(listUrl(ctx), { flash: ctx.t('Your changes have been saved.') })
  async function named(ctx: Context): Promise<AnyDefinition> {
    return (await allOf(ctx, kind)).find(({ name }) => name === ctx.params.name) ?? Promise.reject(new NotFound())
  }

  const index = page({
    name: 'index',
    get: async (ctx) => (
      <>
        <PageHeading title={titleOf(ctx, kind)}>
          <a class="button" href={ctx.url(`.${kind}s.new`)}>
            <Icon name="add" />
            {addText(ctx)}
          </a>
        </PageHeading>
        <div class="card flush">
          <DataTable
            label={titleOf(ctx, kind)}
            rows={await allOf(ctx, kind)}
            columns={[
              {
                label: ctx.t('Label'),
                cell: ({ name, label }) => (
                  <a class="main" href={ctx.url(`.${kind}s.edit`, { name })}>
                    {label}
                  </a>
                ),
              },
              { label: ctx.t('Name'), cell: ({ name }) => <code>{name}</code> },
              ...(kind === 'role'
                ? [{ label: ctx.t('Rank'), align: 'end' as const, cell: ({ rank }: AnyDefinition) => rank }]
                : []),
              { label: ctx.t('Permissions'), align: 'end', cell: (one) => namesIn(one, 'permission').length },
              {
                label: ctx.t('Source'),
                cell: ({ declared }) => declared && <span class="badge">{ctx.t('Declared in code')}</span>,
              },
            ]}
          />
        </div>
      </>
    ),
  })
  const add = page({
    name: 'new',
    get: async (ctx) => (
      <div class="medium">
        <PageHeading title={addText(ctx)} trail={trail(ctx)} />
        <section class="card permissions">
          <Form of={(await formFor(ctx, kind)).blank()} />
        </section>
      </div>
    ),
    post: async (ctx) =>
      (await formFor(ctx, kind)).submit(ctx, {
        valid: ({ name, ...options }) =>
          saving(ctx, () => rights(ctx)[kind === 'role' ? 'createRole' : 'createSet'](name, options)).then(() =>
            saved(ctx),
          ),
      }),
  })
  const edit = page({
    name: 'edit',
    async get(ctx) {
      const present = await named(ctx)
      const { label, rank, declared } = present
      const values = {
        label,
        rank,
        inherits: namesIn(present, 'role'),
        sets: namesIn(present, 'set'),
        permissions: namesIn(present, 'permission'),
      }
      return (
        <>
          <PageHeading title={label} trail={trail(ctx)}>
            {!declared && (
              <Confirm
                button={ctx.t('Delete')}
                icon="trash"
                title={`${ctx.t('Delete')}: ${label}`}
                method="delete"
                danger
              >
                <p>{ctx.t('It is taken from all who hold it.')}</p>
              </Confirm>
            )}
          </PageHeading>
          <div class="split">
            <section class="card permissions">
              {declared ? (
                <Declared definition={present} />
              ) : (
                <Form of={(await formFor(ctx, kind, present)).blank(values)} />
              )}
            </section>
            <Holders definition={present} />
          </div>
        </>
      )
    },
    async post(ctx) {
      const present = await named(ctx)
      return (await formFor(ctx, kind, present)).submit(ctx, {
        valid: (options) =>
          saving(ctx, () => rights(ctx)[kind === 'role' ? 'updateRole' : 'updateSet'](present.name, options)).then(() =>
            saved(ctx),
          ),
      })
    },
    async delete(ctx) {
      await rights(ctx)[kind === 'role' ? 'deleteRole' : 'deleteSet']((await named(ctx)).name)
      return saved(ctx)
    },
  })
  return group(`/${kind}s`, { name: `${kind}s`, require: MANAGE }, [
    route('/', index),
    route('/-/new', add),
    route('/:name', edit),
  ])
}

export const rolePages: readonly Route[] = [pagesOf('role'), pagesOf('set')]
