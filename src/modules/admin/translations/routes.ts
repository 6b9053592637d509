import { appOf } from '../../../app/app-of.ts'
import { MANAGE_TRANSLATIONS } from '../../../app/translations/translations.ts'
import { NotFound } from '../../../core/errors.ts'
import type { Context } from '../../../http/context.ts'
import type { Filter } from '../../../http/filter.ts'
import { group, route } from '../../../http/routing/table.ts'
import { editPage } from './edit.tsx'
import { editorOf } from './editor.ts'
import { listPage } from './list.tsx'

export function hasTranslations(ctx: Context): boolean {
  return appOf(ctx).editsTranslations
}

const whereEditable: Filter = {
  before(ctx) {
    if (!hasTranslations(ctx)) throw new NotFound()
  },
}

async function download(ctx: Context) {
  const editor = editorOf(ctx)
  const type = 'text/x-gettext-translation; charset=utf-8'
  return ctx.file(Buffer.from(await editor.toPo()), { name: `${editor.language}.po`, download: true, type })
}

export const translationPages = group(
  '/translations',
  { name: 'translations', require: MANAGE_TRANSLATIONS, filters: [whereEditable] },
  [route('/', listPage), route('/download', { name: 'download', get: download }), route('/:id', editPage)],
)
