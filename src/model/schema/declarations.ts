import { field } from '../../fields/field.ts'
import { RelationField } from '../../fields/relation.ts'
import { type AnyField, Field } from '../../fields/value-field.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { type AnyModel, invalidModel, Model } from '../model.ts'
import { Column } from './column.ts'
import { GENERATED_KEYS } from './generated-keys.ts'

export type Declarations = ReadonlyMap<string, AnyField | RelationField>

const RESERVED = ['AND', 'OR', 'NOT', 'toJSON', 'then', ...Object.getOwnPropertyNames(Object.prototype)]

const STAMPS = {
  createdAt: field.instant().label('Created at'),
  updatedAt: field.instant().label('Updated at'),
  createdById: field.integer().optional().label('Created by'),
  updatedById: field.integer().optional().label('Updated by'),
}

/** Reads a model's fields, and with that its getters. */
export function readDeclarations(model: AnyModel): Declarations {
  const declarations = new Map<string, AnyField | RelationField>()
  for (const [name, declared] of Object.entries(model.fields)) {
    if (!/^\p{L}[\p{L}\p{N}_]*$/u.test(name) || RESERVED.includes(name)) {
      const fix = "Choose another name of letters and digits; .column('…') keeps any name in the database."
      throw invalidModel(model.name, `cannot have a field named "${name}".`, fix)
    }
    if (!(declared instanceof Field || declared instanceof RelationField)) {
      throw invalidModel(
        model.name,
        `has "${name}", which is not a field.`,
        'Declare it like field.text(), with the call.',
      )
    }
    const relation = declared instanceof Field ? declared.settings.reference : declared
    if (relation && !(relation.target instanceof Model)) {
      const fix = `If the other model is declared later, use a getter: get ${name}() { return field.ref(Other) }.`
      throw invalidModel(model.name, `has a relation "${name}" that does not point at a model.`, fix)
    }
    const { reference, restricted, secret, unique } = declared instanceof Field ? declared.settings : {}
    if (reference?.by && (restricted || secret || unique)) {
      const fix = `Put restricted(), secret() or unique on ${reference.by.join(' and ')}.`
      throw invalidModel(model.name, `has rules on "${name}", which has no column for them to hold on.`, fix)
    }
    declarations.set(name, declared)
  }
  return declarations
}

/** The declared columns, between those that the model's options add. */
export function declaredColumns(model: AnyModel, declarations: Declarations, grammar: Grammar): Column[] {
  const { key = 'increment', stamps, version, softDelete } = model.options
  const own = [...declarations].flatMap(([name, declared]) =>
    declared instanceof RelationField || declared.settings.reference?.by ? [] : { name, declared },
  )
  const isGenerated = typeof key === 'string'
  if (declarations.has('id') && model.options.key === undefined) {
    const fix =
      "Leave it out, or say what it is: key: ['id'] if you give the values, key: 'increment' if the database does."
    throw invalidModel(model.name, 'declares "id", which Purlin adds by itself.', fix)
  }
  const added = {
    ...(stamps && STAMPS),
    ...(version && { version: field.integer().default(1) }),
    ...(softDelete && { deletedAt: field.instant().optional().label('Deleted at') }),
  }
  return [
    ...(isGenerated && !declarations.has('id') ? [new Column('id', GENERATED_KEYS[key].field, true, grammar)] : []),
    ...own.map(({ name, declared }) => new Column(name, declared, isGenerated && name === 'id', grammar)),
    ...Object.entries(added).map(([name, declared]) => new Column(name, declared, true, grammar)),
  ]
}
