import { canonicalZone } from '../core/time-zone.ts'
import type { Context } from '../http/context.ts'
import { tagNamed } from '../i18n/tags.ts'
import type { Layout } from './layout.ts'

/** How the texts in a form are to be understood. They travel with it, since the visitor's may change while it is open. */
export interface Conventions {
  readonly locale: string
  readonly timeZone: string
}

/** What it takes to turn values into texts and back. */
export interface Reader extends Conventions {
  readonly ctx: Context
}

export async function readerFor(ctx: Context, layout: Layout, sent?: string | null): Promise<Reader> {
  const [locale = '', zone = ''] = sent?.split(' ') ?? []
  const hasInstants = [layout, ...layout.groups].some(({ entries }) =>
    entries.some(({ field }) => field.kind.name === 'instant'),
  )
  // The profile's time zone counts once the visitor is known.
  if (hasInstants) await ctx.visitor()
  return { ctx, locale: tagNamed(locale) ?? ctx.format.locale, timeZone: canonicalZone(zone) ?? ctx.timeZone }
}

export function conventionsText({ locale, timeZone }: Conventions): string {
  return `${locale} ${timeZone}`
}
