import { Refusal } from '../fields/kind.ts'
import type { DateRange } from '../fields/kinds/date-range.ts'
import { filesIn, isFile } from '../fields/kinds/file.ts'
import type { ListKind } from '../fields/kinds/list.ts'
import { type AnyField, Field } from '../fields/value-field.ts'
import type { Context } from '../http/context.ts'
import { fileUrl } from '../http/downloads.ts'
import type { Child } from '../view/node.ts'
import type { WorkContext } from '../work/context.ts'
import { Icon } from './icon.tsx'

const BRIEF_LENGTH = 80
const UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte']

export function sizeText({ format }: WorkContext, bytes: number): string {
  const step = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length - 1)
  return format.number(bytes / 1000 ** step, {
    style: 'unit',
    unit: UNITS[step],
    unitDisplay: step ? 'short' : 'long',
    maximumFractionDigits: 1,
  })
}

/** A field's value as the visitor would write it. An empty one gives an empty text. */
export function valueText(ctx: WorkContext, field: AnyField, value: unknown): string {
  const { format } = ctx
  const { kind, settings } = field
  if (value === null || value === undefined) return ''
  // Such as a value in a history, from before its field had this kind.
  if (kind.name !== 'bytes' && !isFile(kind) && kind.accept(value) instanceof Refusal)
    return typeof value === 'object' ? JSON.stringify(value) : String(value)
  switch (kind.name) {
    case 'boolean':
      return value ? ctx.t('Yes') : ctx.t('No')
    case 'choice':
    case 'choices':
      return format.choice(field, value as string)
    case 'decimal':
      return settings.currency ? format.money(value as string, settings.currency) : format.number(value as string)
    case 'float':
      return format.number(value as number, { maximumSignificantDigits: 15 })
    case 'integer':
    case 'bigint':
      // Years and ids are not grouped, and most languages leave four digits as they are.
      return settings.reference || Math.abs(Number(value)) < 10_000 ? String(value) : format.number(value as number)
    case 'date':
      return format.date(value as string)
    case 'time':
      return format.time(value as string)
    case 'instant':
      return format.dateTime(value as Date)
    case 'dateRange':
      return `${format.date((value as DateRange).from)} – ${format.date((value as DateRange).to)}`
    case 'translated':
      return ctx.t.pick(value as Record<string, string>)
    case 'bytes':
      return sizeText(ctx, (value as Uint8Array).length)
    case 'file':
      return filesIn(value)
        .map(({ name }) => name)
        .join(', ')
    case 'list': {
      const item = new Field((kind as ListKind).item)
      return (value as unknown[]).map((one) => valueText(ctx, item, one)).join(', ')
    }
    case 'json':
      return JSON.stringify(value)
    default:
      return String(value)
  }
}

export function shortened(text: string, most = BRIEF_LENGTH): string {
  const line = text
    .slice(0, most * 4)
    .replace(/\s+/g, ' ')
    .trim()
  const characters = [...line]
  return characters.length > most
    ? `${characters
        .slice(0, most - 1)
        .join('')
        .trimEnd()}…`
    : line
}

export interface ValueProps {
  readonly field: AnyField
  readonly value: unknown
  /** On one short line, as for a table. */
  readonly brief?: boolean
}

/** Three places, or three digits of a number that is smaller than one. */
function briefDigits(value: number): Intl.NumberFormatOptions {
  return Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 3 }
}

/** A field's value, shown as suits its kind: a choice as a badge, an address as a link, a file to download. */
export function Value({ field, value, brief = false }: ValueProps, ctx: Context): Child {
  const { kind, settings } = field
  const text = valueText(ctx, field, value)
  if (text === '') return <span class="muted">–</span>
  if (kind.name === 'boolean') return <Icon name={value ? 'check' : 'close'} label={text} />
  if (kind.name === 'choice' || kind.name === 'choices') {
    const place = (one: unknown): number => (kind.limits.choices?.findIndex((choice) => choice.value === one) ?? 0) % 6
    return [value]
      .flat()
      .map((one) => [
        <span class={['badge', `hue-${place(one)}`]}>{ctx.format.choice(field, one as string)}</span>,
        ' ',
      ])
  }
  if (isFile(kind)) {
    const [thumbnail] = Object.keys(kind.rules.thumbnails ?? {})
    return filesIn(value).map((file) => (
      <a class="file" href={fileUrl(file)}>
        {thumbnail && /^image\/(?!svg)/.test(file.type) ? (
          <img src={fileUrl(file, { thumbnail })} alt="" loading="lazy" />
        ) : (
          <Icon name="file" />
        )}
        {shortened(file.name, 40)}
        {!brief && <small>{sizeText(ctx, file.size)}</small>}
      </a>
    ))
  }
  if (settings.control === 'color')
    return [<span class="swatch" style={{ background: /^#[\da-f]{6}$/.test(text) && text }} />, text]
  if (brief && kind.name === 'float') return ctx.format.number(value as number, briefDigits(value as number))
  if (brief) return <bdi>{shortened(text)}</bdi>
  if (kind.name === 'url' && /^https?:/i.test(text))
    return (
      <a href={text} rel="noreferrer">
        {text}
      </a>
    )
  if (kind.name === 'email') return <a href={`mailto:${encodeURIComponent(text).replace('%40', '@')}`}>{text}</a>
  if (kind.name === 'json') return <pre dir="ltr">{JSON.stringify(value, null, 2)}</pre>
  return <bdi class="prose">{text}</bdi>
}
