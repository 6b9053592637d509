import { Forbidden } from '../../../core/errors.ts'
import { readText } from '../../../fields/check.ts'
import { Refusal } from '../../../fields/kind.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import type { FieldInfo } from '../../../model/reflect/model-info.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { holderInfo, namer } from '../../../ui/row-names.ts'
import { PageHeading } from '../../../ui/shell.tsx'
import { hrefWith } from '../../../ui/urls.ts'
import { Value } from '../../../ui/value.tsx'
import type { Child } from '../../../view/node.ts'
import { keepingInput, RowLink } from '../common.tsx'
import { inSentence, type Resource, resourceOf } from '../resource.ts'
import { changedIn, editorOf, oversized } from './editor.ts'
import { RowFrame } from './frame.tsx'
import { type Subject, subjectOf } from './load.ts'
import { PRESET_PREFIX, Related, relatedLists } from './related.tsx'

const BY_USER = ['createdById', 'updatedById']

async function Facts(
  { subject: { resource, row }, fields }: { subject: Subject; fields: readonly FieldInfo[] },
  ctx: Context,
): Promise<Child> {
  const isStamp = ({ name, writable }: FieldInfo): boolean => BY_USER.includes(name) && !writable
  const userName = await namer(
    ctx,
    holderInfo(ctx, 'user'),
    fields.filter(isStamp).map(({ name }) => row[name]),
  )
  function shown(one: FieldInfo): Child {
    const { name, field, relation } = one
    const related = relation && (row[relation.name] as AnyRow | null)
    if (relation && related) return <RowLink info={relation.target} row={related} />
    if (isStamp(one) && row[name] !== null) return userName(row[name])
    return resource.info.key.includes(name) ? field.kind.format(row[name]) : <Value field={field} value={row[name]} />
  }
  return (
    fields.length > 0 && (
      <section class="card">
        <dl class="facts">{fields.map((one) => [<dt>{ctx.t(one.label)}</dt>, <dd>{shown(one)}</dd>])}</dl>
      </section>
    )
  )
}

/** What the form left out is named in its address, since the row may have grown by the time that it is sent. */
const leftOut = (ctx: Context): string[] => ctx.searchParams.get('without')?.split(',') ?? []

export const rowPage = page({
  name: 'row',
  async get(ctx) {
    const subject = await subjectOf(ctx)
    const { resource, row } = subject
    const lists = await relatedLists(subject)
    const counts = new Map(lists.map(({ relation = '', count }) => [relation, count]))
    const without = ctx.method === 'POST' ? leftOut(ctx) : await oversized(resource, counts)
    const editor = subject.may('update') ? await editorOf(resource, false, without) : undefined
    const edited = editor?.names ?? []
    const fields = resource.info.fields.filter(
      ({ name }) =>
        name in row && (name !== 'deletedAt' || subject.inTrash) && (row[name] !== null || resource.uses(name)),
    )
    // A ref that is being edited is still worth a link.
    const beside = fields.filter(({ name, writable, relation }) =>
      edited.length > 0 ? !edited.includes(name) || (relation && row[relation.name]) : !writable,
    )
    const action = hrefWith(ctx, { without: without.join() || undefined })
    return (
      <RowFrame subject={subject}>
        <div class="split">
          {editor && edited.length > 0 ? (
            <section class="card editor">
              <Form of={editor.form.edit(row)} action={action} />
            </section>
          ) : (
            <Facts subject={subject} fields={fields.filter((one) => !beside.includes(one))} />
          )}
          <div class="stack aside">
            <Facts subject={subject} fields={beside} />
            <Related lists={lists} />
          </div>
        </div>
      </RowFrame>
    )
  },
  async post(ctx) {
    const { resource, row, lookup, may } = await subjectOf(ctx)
    if (!may('update')) throw new Forbidden()
    return (await editorOf(resource, false, leftOut(ctx))).form.submit(ctx, {
      async valid(values, { button }) {
        const present = await resource.rows.where(lookup).first()
        const changed = changedIn(present ?? {}, values)
        await keepingInput(ctx, () => resource.rows.update(lookup, changed), { info: resource.info, values: changed })
        const here = resource.rowUrl(row, undefined, { back: ctx.searchParams.get('back') })
        return ctx.redirect(button === 'close' ? resource.backUrl : here, {
          flash: ctx.t('Your changes have been saved.'),
        })
      },
    })
  },
})

async function creatable(ctx: Context): Promise<Resource> {
  const resource = resourceOf(ctx)
  if (await resource.may('create')) return resource
  throw new Forbidden()
}

/** The values that a link gave, such as the row that the new one is to belong to. */
function presets({ ctx, info }: Resource): AnyRow {
  const entries = info.fields.flatMap(({ name, field }) => {
    const text = ctx.searchParams.get(PRESET_PREFIX + name)
    const value = text === null ? undefined : readText(field, text)
    return value === undefined || value instanceof Refusal ? [] : [[name, value]]
  })
  return Object.fromEntries(entries)
}

export const newPage = page({
  name: 'new',
  async get(ctx) {
    const resource = await creatable(ctx)
    return (
      <div class="medium">
        <PageHeading title={ctx.t('Add {name}', { name: inSentence(ctx, resource.label) })} trail={resource.trail} />
        <section class="card editor">
          <Form of={(await editorOf(resource, true)).form.blank(presets(resource))} />
        </section>
      </div>
    )
  },
  async post(ctx) {
    const resource = await creatable(ctx)
    return (await editorOf(resource, true)).form.submit(ctx, {
      async valid(values, { button }) {
        const row = await keepingInput(ctx, () => resource.info.rows.create(values), { info: resource.info, values })
        const reads = await resource.may('read')
        const isShown = reads && (await resource.rows.where(resource.info.lookup(resource.info.keyText(row))).exists())
        const onwards =
          button === 'another' || !reads ? ctx.href : isShown ? resource.rowUrl(row) : resource.url('list')
        return ctx.redirect(onwards, { flash: ctx.t('“{name}” has been added.', { name: resource.titleOf(row) }) })
      },
    })
  },
})
