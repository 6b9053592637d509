import { message } from '../../core/message.ts'
import type { Context } from '../../http/context.ts'
import { ownName } from '../../i18n/tags.ts'
import type { Query } from '../../model/query/query.ts'
import { type AdminModel, adminModel } from '../admin/options.ts'
import type { PageModel, PageRow } from './model.ts'

const wordingOf = ({ title, summary, body, format }: PageRow) => ({ title, summary, body, format })

/** The published row stays, with its history, and takes the draft's wording. */
async function publish(all: Query<PageModel>, draft: PageRow): Promise<void> {
  const live = await all.where({ path: draft.path, language: draft.language, status: 'published' }).first()
  if (!live) return void (await all.update(draft.id, { status: 'published' }))
  await all.update(live.id, wordingOf(draft))
  await all.delete(draft.id)
}

/** The page's draft, which is made if there is none. */
async function draftOf(all: Query<PageModel>, page: PageRow): Promise<PageRow> {
  const place = { path: page.path, language: page.language }
  return (await all.where({ ...place, status: 'draft' }).first()) ?? all.create({ ...place, ...wordingOf(page) })
}

const languageOptions = (ctx: Context) => ctx.languages.map((value) => ({ value, label: ownName(value) }))

/** How `admin()` shows the table of pages. */
export function pagesInAdmin(name: string, Page: PageModel): AdminModel {
  return adminModel(Page, {
    ...(name === 'content' && { label: message('Page').text, pluralLabel: message('Pages').text }),
    icon: 'file',
    columns: ['title', 'path', 'language', 'status', 'updatedAt'],
    search: ['title', 'path', 'body'],
    filters: ['status', 'language', 'updatedAt'],
    sort: 'path',
    controls: { language: { control: 'select', options: languageOptions }, body: { attributes: { rows: 14 } } },
    actions: {
      preview: {
        label: message('Preview').text,
        ...{ icon: 'eye', needs: 'read', only: 'row' },
        href: ({ id, language }, ctx) => ctx.localPath(ctx.url(`${name}.preview`, { id }), language),
      },
      draft: {
        label: message('Work on a draft').text,
        help: message('Visitors see the published page until its draft is published.').text,
        ...{ icon: 'edit', needs: 'read', only: 'row' },
        when: ({ status }) => status === 'published',
        async run(rows, ctx) {
          const page = await rows.first()
          const draft = page && (await draftOf(ctx.db(Page), page))
          return draft && ctx.redirect(ctx.url('.row', { model: Page.name, key: draft.id }))
        },
      },
      publish: {
        label: message('Publish').text,
        help: message('A draft takes the place of the published page with its path and language.').text,
        ...{ icon: 'globe', require: `${name}.publish` },
        when: ({ status }) => status === 'draft',
        async run(rows, ctx) {
          for (const draft of await rows.where({ status: 'draft' }).all()) await publish(ctx.db(Page), draft)
          return ctx.redirect(ctx.url('.list', { model: Page.name }), { flash: ctx.t('Published') })
        },
      },
    },
  })
}
