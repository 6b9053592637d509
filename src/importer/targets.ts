import type { AnyField } from '../fields/value-field.ts'
import type { Translate } from '../i18n/translator.ts'
import type { FieldInfo, ModelInfo, RelationInfo } from '../model/reflect/model-info.ts'
import { finder, loosely, type Reader } from './reader.ts'

/** Somewhere that a column can go. */
export interface Target {
  /** Like `title`, `title.de`, `authorId`, `author` or `author.email`. */
  readonly name: string
  /** The property of a row that it fills. */
  readonly property: string
  labelIn(t: Translate): string
  /** For a many-to-many, that of its target's key. */
  readonly field: AnyField
  /** `new` is only for new rows. With `refused`, a cell may repeat what is stored but not change it. */
  readonly writes: 'always' | 'new' | 'refused' | 'never'
  /** The language of a translated field that it fills. */
  readonly language?: string
  readonly relation?: RelationInfo | undefined
  /** The fields by which the related row is looked up. Without any, the cell is its key. */
  readonly via?: readonly FieldInfo[]
}

/** The fields that people name a row by, of those that the visitor can search. */
async function namingFields(info: ModelInfo): Promise<FieldInfo[]> {
  if (!(await info.rows.may('read'))) return []
  const access = await info.access()
  const names = new Set([...info.uniques.filter(({ length }) => length === 1).flat(), info.display.name])
  return [...names]
    .map((name) => info.field(name))
    .filter(({ name, queryable }) => queryable && access[name]?.read === 'all')
}

async function relationTargets(own: Target, relation: RelationInfo): Promise<Target[]> {
  const via = await namingFields(relation.target)
  const keyed = relation.target.field(relation.target.key[0] as string)
  const through = (one: FieldInfo, name = `${relation.name}.${one.name}`): Target => ({
    ...own,
    name,
    labelIn: (t) => `${own.labelIn(t)} (${t(one.label)})`,
    via: one === keyed ? [] : [one],
  })
  const whole = { ...own, name: relation.name, via }
  const others = via.filter((one) => one !== keyed).map((one) => through(one))
  return [whole, through(keyed, own.name === relation.name ? undefined : own.name), ...others]
}

/** Every place for a column that the visitor can know of. Secret fields are not among them. */
export async function targetsOf(info: ModelInfo, { languages }: Reader, only?: readonly string[]): Promise<Target[]> {
  const access = await info.access()
  const isOffered = (name: string): boolean => only?.includes(name) ?? true
  const targets: Target[] = []
  for (const { name, label, field, writable, relation } of info.fields) {
    const { read = 'none', write = 'none' } = access[name] ?? {}
    if (field.settings.secret || (read === 'none' && write === 'none')) continue
    const [usual, otherwise] = writable ? (['always', 'refused'] as const) : (['new', 'never'] as const)
    const writes = field.kind.name === 'file' || !isOffered(name) ? 'never' : write === 'none' ? otherwise : usual
    const own: Target = { name, property: name, labelIn: (t) => t(label), field, writes, relation }
    // A stamp's user is never looked up, but an export names it like any other ref.
    const unwritten = (target: Target): Target =>
      target.name === relation?.name ? { ...target, writes: 'never' } : target
    const related = relation && (await relationTargets(own, relation))
    targets.push(...((writable ? related : related?.slice(0, 2).map(unwritten)) ?? [own]))
    for (const { locale } of field.kind.name === 'translated' ? languages : [])
      targets.push({ ...own, name: `${name}.${locale}`, labelIn: (t) => `${t(label)} (${locale})`, language: locale })
  }
  for (const relation of info.relations) {
    const { name, label, sort, target } = relation
    const [key, ...more] = target.key
    if (sort !== 'manyToMany' || !key || more.length > 0 || !(await target.rows.may('read'))) continue
    const writes = isOffered(name) ? 'always' : 'never'
    const own: Target = {
      name,
      property: name,
      labelIn: (t) => t(label),
      field: target.field(key).field,
      writes,
      relation,
    }
    targets.push(...(await relationTargets(own, relation)))
  }
  return targets
}

/** Finds the target that a header names: by name or label, exactly before loosely, and a model's own fields first. */
export function targetFinder(
  targets: readonly Target[],
  { languages }: Reader,
): (header: string) => Target | undefined {
  const isOwn = ({ name }: Target): boolean => !name.includes('.')
  const labelled = ({ relation, name, via }: Target): boolean =>
    !relation || via !== undefined || name === relation.name
  const labels = (target: Target, count?: number): string[] =>
    labelled(target) ? languages.slice(0, count).map(({ t }) => target.labelIn(t)) : []
  const untranslated = String as unknown as Translate
  const allLabels = (target: Target): string[] =>
    labelled(target) ? [...labels(target), target.labelIn(untranslated)] : []
  return finder(targets, [
    [String, ({ name }) => [name]],
    [String, (target) => labels(target, 1)],
    [loosely, (target) => (isOwn(target) ? [target.name] : [])],
    [loosely, (target) => (isOwn(target) ? labels(target, 1) : [])],
    [loosely, (target) => (isOwn(target) ? allLabels(target) : [])],
    [loosely, (target) => [target.name, ...allLabels(target)]],
  ])
}
