import { type IniEntry, type IniSection, parseIni } from '../../core/ini.ts'
import { pascalCase, plural } from '../../core/names.ts'
import { at, fileError, readTextFile } from '../../core/text-file.ts'
import { usageError } from '../command.ts'
import { type FieldPlan, identifier, type ModelPlan } from './blueprint.ts'
import { readField } from './field-words.ts'

const HEADING = /^(table|lookup|link)[\s:]+(.+)$/i
const LONGEST_VALUE = 100

function fieldsOf(entries: readonly IniEntry[]): FieldPlan[] {
  return entries.map((entry) => at(entry, () => ({ ...readField(entry.key, entry.value), place: entry })))
}

function lookup(name: string, section: IniSection): ModelPlan {
  const listed = section.entries.find(({ key }) => key.toLowerCase() === 'values')
  const values = (listed?.value ?? '').split(',').flatMap((value) => value.trim() || [])
  const unusable = values.find((value, index) => values.indexOf(value) < index || [...value].length > LONGEST_VALUE)
  if (listed && unusable) {
    throw fileError(listed, `"${unusable}" is there twice, or is longer than ${LONGEST_VALUE} characters.`)
  }
  const own = fieldsOf(section.entries.filter((entry) => entry !== listed))
  const needy = own.find(({ calls, kind }) => !/optional|default/.test(calls) && !/^(?:many|one)/.test(kind))
  if (needy?.place && values.length > 0) {
    throw fileError(needy.place, `The values would have no "${needy.name}".`, 'Make it optional, or give a default.')
  }
  const label = { name: 'name', kind: 'text', options: { max: LONGEST_VALUE }, calls: '.unique()' }
  return { name, sort: 'lookup', fields: [label, ...own], options: {}, values, place: section }
}

/** Gives the models at the two ends a many-to-many, and gives the link's own model where it needs one. */
function link(written: string, section: IniSection, models: readonly ModelPlan[]): ModelPlan[] {
  const ends = written.split(written.includes(',') ? ',' : /\s+/).map((end) => identifier(end.trim(), 'model'))
  const [first, second] = ends
  if (!first || !second || ends.length > 2) throw usageError('A link joins two tables.', 'Write [link book, author].')
  const isLoop = first === second
  const [near, far] = isLoop ? ['from', 'to'] : [first, second]
  const sides = (
    isLoop
      ? [{ own: first, other: first }]
      : [
          { own: first, other: second },
          { own: second, other: first },
        ]
  )
    .map(({ own, other }) => ({ model: models.find(({ name }) => name === own), other }))
    .filter(({ model }) => model)

  const hasModel = section.entries.length > 0 || sides.length === 0
  const through = `${first}${isLoop ? 'Link' : pascalCase(second)}`
  for (const [index, { model, other }] of sides.entries()) {
    const via = hasModel ? isLoop && near : index === 1 && plural(second)
    const name = isLoop ? `linked${pascalCase(plural(other))}` : plural(other)
    const options = via ? { via } : undefined
    model?.fields.push({
      name,
      kind: 'manyToMany',
      target: other,
      options,
      calls: '',
      place: section,
      ...(hasModel && { through }),
    })
  }
  if (!hasModel) return []
  const ref = (name: string, target: string): FieldPlan => {
    return { name, kind: 'ref', target, options: { onDelete: 'cascade' }, calls: '', place: section }
  }
  const fields = [ref(near, first), ref(far, second), ...fieldsOf(section.entries)]
  return [{ name: through, sort: 'link', fields, options: { key: [near, far] }, place: section }]
}

/** The models that an INI file of tables, lookup tables and link tables describes. */
export function readTables(file: string): ModelPlan[] {
  const sections = parseIni(readTextFile(file), file).map((section) => {
    if (section.name === '')
      throw fileError(section.entries[0] ?? section, 'This belongs to no table.', 'Put [name] above it.')
    const [, sort = 'table', name = section.name] = HEADING.exec(section.name) ?? []
    return { sort: sort.toLowerCase(), name, section }
  })
  if (sections.length === 0) throw usageError(`${file} describes no table.`, 'Start one with a heading like [product].')

  const models = sections.flatMap(({ sort, name, section }) =>
    at(section, (): ModelPlan[] => {
      if (sort === 'link') return []
      if (sort === 'lookup') return [lookup(identifier(name, 'model'), section)]
      return [{ ...table(name, fieldsOf(section.entries)), place: section }]
    }),
  )
  const links = sections.flatMap(({ sort, name, section }) =>
    sort === 'link' ? at(section, () => link(name, section, models)) : [],
  )
  return [...models, ...links]
}

export function table(name: string, fields: FieldPlan[]): ModelPlan {
  if (fields.length === 0) throw usageError(`"${name}" has no fields.`, 'Give it one, such as title:text.')
  return { name: identifier(name, 'model'), sort: 'table', fields, options: { stamps: true } }
}
