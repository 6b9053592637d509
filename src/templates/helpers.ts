import type { MessageOptions, MessageValues } from '../core/message.ts'
import type { PathValues, QueryValues } from '../core/url-values.ts'
import type { Context } from '../http/context.ts'
import type { DateStyle, Format } from '../i18n/format.ts'
import type { Helper } from './extensions.ts'
import { pageOf } from './run/frame.ts'
import { areEqual, asText } from './run/values.ts'

type Amount = Parameters<Format['number']>[0]

/** A mail has no request, and so no language in its URL and no fingerprints. */
export function localPath(ctx: Partial<Context>, path: string, language?: string): string {
  return ctx.localPath?.(path, language) ?? path
}

export function asset(ctx: Partial<Context>, path: string): string {
  return ctx.asset?.(path) ?? path
}

function truncate(_ctx: Context, value: unknown, length = 80): string {
  const text = asText(value)
  let count = 0
  let cut = 0
  for (const { index } of new Intl.Segmenter().segment(text)) {
    if (++count === length) cut = index
    if (count > length) return `${text.slice(0, cut).trimEnd()}…`
  }
  return text
}

export const STANDARD_HELPERS: Readonly<Record<string, Helper>> = {
  t: (ctx, text: string | null, values?: MessageValues, options?: MessageOptions) => ctx.t(text ?? '', values, options),
  't.plural': (ctx, one: string, many: string, n: unknown, values?: MessageValues, options?: MessageOptions) =>
    ctx.t.plural(one, many, Number(n ?? 0), values, options),
  pick: (ctx, texts: Readonly<Record<string, string>>) => ctx.t.pick(texts),

  number: (ctx, value: Amount, options?: Intl.NumberFormatOptions) => ctx.format.number(value, options),
  money: (ctx, value: Amount, currency: string) => ctx.format.money(value, currency),
  date: (ctx, value: Date, style?: DateStyle) => ctx.format.date(value, style),
  time: (ctx, value: Date, style?: DateStyle) => ctx.format.time(value, style),
  dateTime: (ctx, value: Date, style?: DateStyle) => ctx.format.dateTime(value, style),
  relative: (ctx, value: Date) => ctx.format.relative(value),
  now: (ctx) => ctx.app.clock.now(),

  url: (ctx, route: string, params?: PathValues, query?: QueryValues) => ctx.url(route, params, query),
  absoluteUrl: (ctx, path: string) => ctx.absoluteUrl(path),
  localPath,
  asset,

  menu: (ctx, name?: string) => ctx.menu(name),
  flashes: (ctx) => ctx.flashes(),
  can: (ctx, permission: string, scope?: string | number) => pageOf(ctx).user?.can(permission, scope) ?? false,

  upper: (ctx, value: unknown) => asText(value).toLocaleUpperCase(ctx.locale),
  lower: (ctx, value: unknown) => asText(value).toLocaleLowerCase(ctx.locale),
  truncate,
  join: (_ctx, list: Iterable<unknown> | null, between = ', ') => [...(list ?? [])].map(asText).join(between),
  includes: (_ctx, list: Iterable<unknown> | null, value: unknown) =>
    typeof list === 'string' ? list.includes(asText(value)) : [...(list ?? [])].some((item) => areEqual(item, value)),
}
