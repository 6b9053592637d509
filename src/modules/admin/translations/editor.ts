import { type LanguageEditor, translations } from '../../../app/translations/translations.ts'
import type { Context } from '../../../http/context.ts'

/** For the language that the URL names, or else the visitor's, or else the first that is not English. */
export function editorOf(ctx: Context): LanguageEditor {
  const usual = [ctx.locale, ...ctx.languages].find((tag) => !/^en\b/.test(tag)) ?? ctx.locale
  return translations(ctx, ctx.searchParams.get('language') ?? usual)
}

/** Another of these pages, with the language, the search and the page number of this one. */
export function urlOf(ctx: Context, name: 'index' | 'edit' | 'download', id?: string): string {
  const query = { ...Object.fromEntries(ctx.searchParams), language: editorOf(ctx).language }
  return ctx.url(`.translations.${name}`, id ? { id } : {}, query)
}
