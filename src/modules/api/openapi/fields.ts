import type { Kind, KindName } from '../../../fields/kind.ts'
import { isFile } from '../../../fields/kinds/file.ts'
import { isList } from '../../../fields/kinds/list.ts'
import { toJson } from '../../../fields/record.ts'
import type { AnyField } from '../../../fields/value-field.ts'
import type { Translate } from '../../../i18n/translator.ts'
import { closed, listOf, objectOf, orNull, ref, type Schema } from './types.ts'

/** Limits are stated only for what is sent in, since stored rows may be older than they are. */
export type Way = 'in' | 'out'

const TEXT: Schema = { type: 'string' }
const DATE: Schema = { type: 'string', format: 'date' }
const BASE64: Schema = { type: 'string', contentEncoding: 'base64', examples: ['SGVsbG8='] }

const PLAIN: Partial<Record<KindName, Schema>> = {
  uuid: { type: 'string', format: 'uuid' },
  bigint: { type: 'string', format: 'int64', pattern: '^-?\\d+$', examples: ['1'] },
  date: DATE,
  // JSON Schema's own "time" has a zone.
  time: { type: 'string', pattern: '^\\d\\d:\\d\\d(:\\d\\d)?$', examples: ['09:30:00'] },
  instant: { type: 'string', format: 'date-time' },
  boolean: { type: 'boolean' },
  json: {},
  bytes: BASE64,
  dateRange: objectOf({ from: DATE, to: DATE }),
}

export const FILE_SCHEMAS: Readonly<Record<string, Schema>> = {
  'purlin.File': objectOf(
    { id: TEXT, name: TEXT, type: TEXT, size: { type: 'integer' }, url: { type: 'string', format: 'uri-reference' } },
    ['id', 'name', 'type', 'size'],
  ),
  'purlin.Upload': closed(objectOf({ name: { ...TEXT, examples: ['hello.txt'] }, content: BASE64 })),
}

/** JSON Schema has no flags, and reads a pattern as Unicode. */
function portable(pattern: RegExp | undefined): string | undefined {
  try {
    return pattern && !/[imsy]/.test(pattern.flags) ? new RegExp(pattern.source, 'u').source : undefined
  } catch {
    return undefined
  }
}

export function kindSchema(kind: Kind, way: Way): Schema {
  const { min, max, pattern, choices = [], each } = kind.limits
  const limits = (schema: Schema): Schema => (way === 'in' ? schema : {})
  const choice: Schema = { type: 'string', enum: choices.map(({ value }) => value) }
  if (isList(kind)) return { ...listOf(kindSchema(kind.item, way)), ...limits({ minItems: min, maxItems: max }) }
  if (isFile(kind)) {
    const file = way === 'in' ? { anyOf: [ref('purlin.Upload'), ref('purlin.File')] } : ref('purlin.File')
    return kind.rules.count === undefined ? file : { ...listOf(file), ...limits({ maxItems: kind.rules.count }) }
  }
  if (kind.column.type === 'decimal') {
    const { scale } = kind.column
    const places = scale > 0 ? `(\\.\\d{1,${scale}})?` : ''
    const example = min ?? max ?? (scale > 0 ? `0.${'5'.padEnd(scale, '0')}` : '1')
    return { type: 'string', format: 'decimal', pattern: `^-?\\d+${places}$`, examples: [example] }
  }
  switch (kind.name) {
    case 'integer':
      return { type: 'integer', format: 'int64', ...limits({ minimum: min, maximum: max }) }
    case 'float':
      return { type: 'number', format: 'double', ...limits({ minimum: min, maximum: max }) }
    case 'choice':
      return choice
    case 'choices':
      return listOf(choice)
    case 'translated':
      return { type: 'object', additionalProperties: each ? kindSchema(each, way) : TEXT, examples: [{ en: 'text' }] }
  }
  const format = kind.name === 'email' ? 'email' : kind.name === 'url' ? 'uri' : undefined
  return (
    PLAIN[kind.name] ?? { ...TEXT, ...limits({ format, minLength: min, maxLength: max, pattern: portable(pattern) }) }
  )
}

/** Whether a caller may leave it out. */
export function mayBeOmitted({ settings, kind }: AnyField): boolean {
  return settings.optional === true || settings.default !== undefined || kind.name === 'choices'
}

export function fieldSchema(t: Translate, field: AnyField, way: Way): Schema {
  const { optional, help, restricted, currency } = field.settings
  const needed = way === 'in' ? (restricted?.write ?? restricted?.read) : restricted?.read
  const notes = [help && t(help), currency, needed && t('Needs the permission "{name}".', { name: needed })]
  const schema = kindSchema(field.kind, way)
  return { ...(optional ? orNull(schema) : schema), description: notes.filter(Boolean).join(' ') || undefined }
}

/** For where a value that is left out gets its default. One from a function differs each time. */
export function defaultedSchema(t: Translate, field: AnyField): Schema {
  const usual = field.settings.default
  const isFixed = usual !== undefined && typeof usual !== 'function'
  return { ...fieldSchema(t, field, 'in'), ...(isFixed && { default: toJson(field, usual) }) }
}
