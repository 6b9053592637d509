import { PurlinError } from '../../core/errors.ts'
import { field } from '../../fields/field.ts'
import { model } from '../model.ts'

const LONGEST_KEY = 255

export const modelNameField = field.text({ max: 60 }).namesModel()
export const keyTextField = field.text({ max: LONGEST_KEY })

export function refuseLongKey(text: string): string {
  if ([...text].length <= LONGEST_KEY) return text
  const problem = `A row whose key has more than ${LONGEST_KEY} characters cannot have links, tags, properties, grants or a history.`
  throw new PurlinError('invalid_write', problem, { status: 400 })
}

export const StoredLink = model(
  'purlinLink',
  {
    fromModel: modelNameField,
    fromKey: keyTextField,
    type: field.text({ max: 60 }),
    toModel: modelNameField,
    toKey: keyTextField,
    position: field.integer(),
    comment: field.longText({ max: 10_000 }).optional(),
  },
  {
    table: 'purlin_links',
    unique: [['fromModel', 'fromKey', 'type', 'toModel', 'toKey']],
    indexes: [['toModel', 'toKey']],
  },
)

export const StoredTag = model(
  'purlinTag',
  {
    model: modelNameField,
    rowKey: keyTextField,
    language: field.text({ min: 0, max: 35 }),
    name: field.text({ max: 100 }),
  },
  { table: 'purlin_tags', key: ['model', 'rowKey', 'language', 'name'], indexes: [['model', 'name']] },
)

export const StoredProperty = model(
  'purlinProperty',
  // The value is JSON, kept as text so that it can be compared.
  { model: modelNameField, rowKey: keyTextField, name: field.text({ max: 100 }), value: field.longText() },
  { table: 'purlin_properties', key: ['model', 'rowKey', 'name'] },
)

export const ANNOTATION_MODELS = [StoredLink, StoredTag, StoredProperty] as const
