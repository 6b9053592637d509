import { type Attempt, stopAtFailure } from '../../core/attempt.ts'
import { snakeCase } from '../../core/names.ts'
import { suggest } from '../../core/suggest.ts'
import { field } from '../../fields/field.ts'
import { type Referable, type Reference, RelationField } from '../../fields/relation.ts'
import { invalidModel, Model } from '../model.ts'
import type { Column } from './column.ts'
import { backwards, forwards, type ManyToMany, type Ref } from './relation.ts'
import { Table } from './table.ts'

/** Joins tables by their declared relations. Gives the link tables that it had to make up. */
export function resolveRelations(tables: ReadonlyMap<string, Table>, attempt: Attempt): Table[] {
  const resolver = new Resolver(tables)
  for (const table of tables.values()) resolver.addRefs(table, attempt)
  for (const table of tables.values()) {
    for (const [name, declared] of table.declarations) {
      if (declared instanceof RelationField) attempt(() => resolver.addRelation(table, name, declared))
    }
  }
  return [...resolver.linkTables.values()]
}

class Resolver {
  readonly linkTables = new Map<string, Table>()
  readonly #tables: ReadonlyMap<string, Table>

  constructor(tables: ReadonlyMap<string, Table>) {
    this.#tables = tables
  }

  addRefs(from: Table, attempt = stopAtFailure): void {
    for (const [name, declared] of from.declarations) {
      const reference = declared instanceof RelationField ? undefined : declared.settings.reference
      if (reference) attempt(() => this.#addRef(from, name, reference))
    }
  }

  #addRef(from: Table, name: string, reference: Reference): void {
    const { by = [name], onDelete = 'restrict' } = reference
    const columns = from.declared(by, `the ref "${name}"`)
    const to = this.#target(from, name, reference.target)
    const ref = {
      name,
      from,
      columns,
      to,
      onDelete,
      enforced: from.connection === to.connection && (to.managed || !from.managed),
    }
    checkRef(ref)
    from.refs.push(ref)
    ref.to.referrers.push(ref)
    from.relations.set(name, { name, sort: 'ref', ref, ...forwards(ref) })
  }

  addRelation(table: Table, name: string, declared: RelationField): void {
    const target = this.#target(table, name, declared.target)
    const { sort, options } = declared
    if (sort === 'manyToMany') {
      table.relations.set(name, this.#manyToMany(table, name, target, declared))
      return
    }
    const ref = refBetween(target, table, options.via, `${table.name}.${name}`)
    if (sort === 'one' && !isUnique(target, ref.columns)) {
      throw invalidModel(
        table.name,
        `has "${name}" as one row, but several could point here.`,
        `Make ${target.name}.${ref.name} unique.`,
      )
    }
    table.relations.set(name, { name, sort, ref, ...backwards(ref) })
  }

  #manyToMany(table: Table, name: string, target: Table, { options }: RelationField): ManyToMany {
    const { through, via, ordered } = options
    const join = (near: Ref, far: Ref, position?: Column): ManyToMany => {
      return { name, sort: 'manyToMany', target, toLink: backwards(near), fromLink: forwards(far), position }
    }
    if (through) {
      const link = this.#target(table, name, through)
      const near = refBetween(link, table, via, `${table.name}.${name}`)
      const position = ordered ? link.declared([ordered === true ? 'position' : ordered], 'ordered')[0] : undefined
      return join(near, refBetween(link, target, undefined, `${table.name}.${name}`, near), position)
    }

    const opposite = [...target.declarations].flatMap(([other, declared]) => {
      const isOpposite =
        declared instanceof RelationField && declared.sort === 'manyToMany' && declared.target.name === table.name
      return isOpposite && !declared.options.via && !declared.options.through ? { other, declared } : []
    })
    if (via) {
      const owner = opposite.find(({ other }) => other === via)
      if (!owner || ordered) {
        const known = opposite.map(({ other }) => other)
        const fix = ordered ? 'Only the side without via can be ordered.' : suggest(via, known)
        throw invalidModel(table.name, `cannot have "${name}" as the other side of ${target.name}.${via}.`, fix)
      }
      const [far, near] = this.#linkTable(target, via, table, owner.declared).refs as [Ref, Ref]
      return { ...join(near, far), inverseOf: via }
    }
    if (target !== table && opposite[0]) {
      const fix = `If they are one relation, add { via: '${name}' } to the second. If not, give one a through model.`
      throw invalidModel(table.name, `has "${name}", and ${target.name} has "${opposite[0].other}" pointing back.`, fix)
    }
    const link = this.#linkTable(table, name, target, table.declarations.get(name) as RelationField)
    return join(...(link.refs as [Ref, Ref]), link.find('position'))
  }

  #linkTable(owner: Table, relation: string, target: Table, { options }: RelationField): Table {
    const name = `${owner.name}_${relation}`
    const known = this.linkTables.get(name)
    if (known) return known
    const [near, far] = owner === target ? ['from', 'to'] : [owner.name, target.name]
    const fields = {
      [near]: field.ref(owner.model, { onDelete: 'cascade' }),
      [far]: field.ref(target.model, { onDelete: 'cascade' }),
      ...(options.ordered && { position: field.integer().default(0) }),
    }
    const linkOptions = { key: [near, far], table: `${owner.baseName}_${snakeCase(relation)}` }
    const link = new Table(new Model(name, fields, linkOptions), owner.connection, true)
    this.addRefs(link)
    this.linkTables.set(name, link)
    return link
  }

  #target(table: Table, relation: string, target: Referable): Table {
    const found = this.#tables.get(target.name)
    if (found) return found
    const fix = 'Add it to the models of createApp, or add the module that brings it.'
    throw invalidModel(
      table.name,
      `has a relation "${relation}" to "${target.name}", which this app does not have.`,
      fix,
    )
  }
}

function refBetween(from: Table, to: Table, via: string | undefined, subject: string, except?: Ref): Ref {
  const candidates = from.refs.filter((ref) => ref.to === to && ref !== except)
  const [ref, ...others] = candidates.filter(({ name }) => via === undefined || name === via)
  if (ref && others.length === 0) return ref
  const names = candidates.map(({ name }) => `{ via: '${name}' }`).join(' or ')
  const count = ref ? 'several refs' : via ? `no ref "${via}"` : 'no ref'
  throw invalidModel(
    from.name,
    `has ${count} to "${to.name}", and ${subject} needs exactly one.`,
    names ? `Choose with ${names}.` : 'Add a field.ref() to it.',
  )
}

function isUnique({ key, indexes }: Table, columns: readonly Column[]): boolean {
  const sets = [key, ...indexes.filter(({ unique }) => unique).map((index) => index.columns)]
  return sets.some((set) => set.every((column) => columns.includes(column)))
}

function checkRef({ name, from, columns, to, onDelete, enforced }: Ref): void {
  const refuse = (problem: string, fix: string): never => {
    throw invalidModel(from.name, `has a ref "${name}" that ${problem}.`, fix)
  }
  if (to.keyless) refuse(`points at "${to.name}", which has no key`, 'Name its key in the option "key".')
  if (columns.length !== to.key.length || columns.some((column, at) => column.type.type !== to.key[at]?.type.type)) {
    refuse(
      `does not fit the key of "${to.name}"`,
      `Give fields like its ${to.key.map((part) => part.name).join(', ')}, in that order.`,
    )
  }
  if (!['restrict', 'cascade', 'setNull'].includes(onDelete)) {
    refuse(`has onDelete: ${JSON.stringify(onDelete)}`, 'Choose from: restrict, cascade, setNull.')
  }
  if (onDelete === 'setNull' && !columns.every(({ nullable }) => nullable)) {
    refuse('is required, and so cannot be set to null', 'Add .optional(), or choose another onDelete.')
  }
  if (onDelete !== 'restrict' && from.connection !== to.connection) {
    refuse('crosses connections, where no database can apply onDelete', 'Remove onDelete, and use an afterDelete hook.')
  }
  if (onDelete !== 'restrict' && !enforced && !from.implicit) {
    refuse(
      `points at the unmanaged "${to.name}", so no foreign key applies onDelete`,
      'Adopt that table, or remove onDelete.',
    )
  }
}
