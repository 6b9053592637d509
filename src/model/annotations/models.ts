import { field } from '../../fields/field.ts'
import { model } from '../model.ts'

export const LONGEST_KEY = 255

const modelName = field.text({ max: 60 }).namesModel()
const keyText = field.text({ max: LONGEST_KEY })

export const StoredLink = model(
  'purlinLink',
  {
    fromModel: modelName,
    fromKey: keyText,
    type: field.text({ max: 60 }),
    toModel: modelName,
    toKey: keyText,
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
  { model: modelName, rowKey: keyText, language: field.text({ min: 0, max: 35 }), name: field.text({ max: 100 }) },
  { table: 'purlin_tags', key: ['model', 'rowKey', 'language', 'name'], indexes: [['model', 'name']] },
)

export const StoredProperty = model(
  'purlinProperty',
  // The value is JSON, kept as text so that it can be compared.
  { model: modelName, rowKey: keyText, name: field.text({ max: 100 }), value: field.longText() },
  { table: 'purlin_properties', key: ['model', 'rowKey', 'name'] },
)

export const ANNOTATION_MODELS = [StoredLink, StoredTag, StoredProperty] as const
