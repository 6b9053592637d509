import { pascalCase, plural } from '../../core/names.ts'
import type { FoundForeignKey } from '../../sql/catalog.ts'
import { sameNames } from '../layout.ts'
import type { Draft, DraftRef } from './draft.ts'
import { fieldName, refName } from './names.ts'
import { type Call, ModelName } from './plan.ts'
import { fieldOf } from './reading.ts'

function typeIn(draft: Draft, name: string): string | undefined {
  const column = draft.column(name)
  return column && !column.generated ? fieldOf(column.reading).kind.column.type : undefined
}

function addRef(from: Draft, key: FoundForeignKey, to: Draft | undefined): undefined {
  const place = key.columns.join(', ')
  function skip(cause: string): undefined {
    from.note(`refers to ${key.to}, but is no relation: ${cause}.`, place)
  }
  if (!to) return skip('that table has no model')
  const { key: target } = to.survey
  if (target.length === 0 || !sameNames(key.references.toSorted(), target.toSorted()))
    return skip(`it holds (${key.references.join(', ')}), and a ref holds the key`)
  const columns = target.map((name) => key.columns[key.references.indexOf(name)] as string)
  if (from.refs.some((ref) => ref.to === to && sameNames(ref.columns, columns))) return
  const [first = ''] = columns

  // A key that refers to a key that is a ref itself could go round in a circle.
  const isChained =
    from.survey.key.includes(first) &&
    to.survey.found.foreignKeys.some((next) => next.columns.includes(target[0] ?? ''))
  const borrows = columns.length > 1 || isChained || from.refs.some((ref) => !ref.borrows && ref.columns[0] === first)
  // A ref's own column takes the type of the target's key.
  const isWidened = !borrows && typeIn(from, first) === 'integer' && typeIn(to, target[0] ?? '') === 'bigint'
  const isUntyped = !borrows && from.column(first)?.declared === '' && typeIn(from, first) !== undefined
  if (!isWidened && !isUntyped && columns.some((name, at) => typeIn(from, name) !== typeIn(to, target[at] ?? '')))
    return skip('the types at its two ends differ')

  const canEmpty = columns.every((name) => from.column(name)?.optional && !from.survey.key.includes(name))
  const { onDelete } = key
  const isKept = (onDelete === 'cascade' || (onDelete === 'setNull' && canEmpty)) && (to.managed || !from.managed)
  if (!isKept && onDelete !== 'restrict')
    from.note(`has the delete rule ${onDelete}, which its ref cannot state.`, place)

  // A plain column has the first claim to its name.
  const plain = from.survey.columns.flatMap(({ name }) => (name === first && !borrows ? [] : fieldName(name)))
  const wish = columns.length > 1 ? to.name : refName(first, to.name)
  const wishes = [wish, `${wish}Ref`].filter((name) => !plain.includes(name))
  const name = from.names.take([...wishes, `${wish}${pascalCase(to.name)}`], borrows ? '' : 'Id')
  from.refs.push({ name, columns, to, onDelete: isKept ? onDelete : 'restrict', borrows })
}

function via(from: Draft, ref: DraftRef): { via?: string } {
  return from.refs.some((other) => other !== ref && other.to === ref.to) ? { via: ref.name } : {}
}

function addInverse(from: Draft, ref: DraftRef): void {
  const sort = from.isUnique(ref.columns) ? 'one' : 'many'
  const options = via(from, ref)
  const plain = sort === 'one' ? from.name : ref.to === from && ref.name === 'parent' ? 'children' : plural(from.name)
  const wishes = [...(options.via && plain !== 'children' ? [] : [plain]), `${plain}By${pascalCase(ref.name)}`]
  const call: Call = [sort, new ModelName(from.name), ...(options.via ? [options] : [])]
  ref.to.relations.set(ref.to.names.take(wishes), [call])
}

function addManyToMany(link: Draft, near: DraftRef, far: DraftRef): void {
  const many = plural(far.name)
  const name = near.to.names.take([many, `${many}Via${pascalCase(link.name)}`])
  const options = { through: new ModelName(link.name), ...via(link, near) }
  near.to.relations.set(name, [['manyToMany', new ModelName(far.to.name), options]])
}

/** Turns foreign keys into refs, gives each its other side, and joins the two ends of each link table. */
export function relate(drafts: readonly Draft[]): void {
  for (const draft of drafts) {
    for (const key of draft.survey.found.foreignKeys) {
      const target = drafts.find(({ survey }) => survey.found.name === key.to)
      addRef(draft, key, target)
    }
    draft.nameColumns()
  }
  for (const draft of drafts) {
    const { refs, survey } = draft
    const [one, other] = refs
    const linked = refs.flatMap((ref) => ref.columns)
    const isBare = survey.columns.every(({ name, increment }) => increment || linked.includes(name))
    const joinsPairs = refs.every((ref) => ref.to !== draft && !draft.isUnique(ref.columns))
    const isLink =
      one && other && refs.length === 2 && survey.key.length > 0 && joinsPairs && (isBare || draft.isUnique(linked))
    if (!isLink || !isBare) for (const ref of refs) addInverse(draft, ref)
    if (!isLink) continue
    addManyToMany(draft, one, other)
    addManyToMany(draft, other, one)
  }
}
