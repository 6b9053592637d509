import { suggest } from '../core/suggest.ts'
import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { entriesOn } from './basis.ts'
import { allChoices, expectPicks, offerOf } from './choices.ts'
import { BUILT_IN, type BuiltIn, LISTS } from './controls/built-in.ts'
import { ownControl, ownControlNames } from './controls/definition.ts'
import type { Slot } from './controls/slot.ts'
import { type Entry, invalidForm, isRequired, separatorOf } from './entry.ts'
import { GroupRows } from './group.tsx'
import { locate } from './layout.ts'
import { notesAt, Required } from './notes.tsx'
import { idAt, type Shown, shownOf } from './shown.ts'
import type { FormState } from './state.ts'

/** The pieces of one field, for a layout of your own. */
export interface ControlParts {
  /** A `<label>`, or a `<legend>` for a control that has several inputs and belongs in a `<fieldset>`. */
  readonly label: Child
  readonly input: Child
  /** The hint and the error. */
  readonly notes: Child
}

export interface ControlProps<Name extends string> {
  readonly of: FormState<Name>
  readonly name: NoInfer<Name>
  /** Puts the field's pieces together in your own way. */
  readonly layout?: (parts: ControlParts) => Child
  /** For a group: the controls of the row with this number. */
  readonly row?: (at: number) => Child
}

function controlNamed(name: string, ctx: Context): BuiltIn {
  const found = ownControl(ctx, name) ?? BUILT_IN.get(name)
  if (found) return found
  throw invalidForm(`There is no control "${name}".`, suggest(name, [...BUILT_IN.keys(), ...ownControlNames(ctx)]))
}

function hintOf(entry: Entry, keepsSecret: boolean, isDropped: boolean, { reader }: Shown, ctx: Context): string {
  const hints = [
    entry.help && ctx.t(entry.help),
    separatorOf(entry) === '\n' && ctx.t('Put each on a line of its own.'),
    isDropped
      ? ctx.t('What you typed here was not kept. Enter it again.')
      : keepsSecret && ctx.t('Leave this empty to keep it as it is.'),
    entry.field.kind.name === 'instant' &&
      ctx.t('Time zone: {timeZone}', { timeZone: reader.timeZone.replaceAll('_', ' ') }),
  ]
  return hints.filter(Boolean).join(' ')
}

/** One field or group of a form, with its label, hint and error. It shows nothing to a visitor who may not write the field. */
export async function Control<Name extends string>(
  { of, name: path, layout, row }: ControlProps<Name>,
  ctx: Context,
): Promise<Child> {
  const shown = await shownOf(of, ctx)
  shown.placed.add(path)
  const { group, row: at, entry } = locate(shown.layout, path)
  if (group && at === undefined) {
    const everyControl = (number: number): Child =>
      group.entries.map(({ name }) => <Control of={of as FormState} name={`${path}.${number}.${name}`} />)
    return <GroupRows shown={shown} group={group} row={row ?? everyControl} />
  }
  const filled = group ? shown.draft.rows[group.name]?.[at ?? 0] : shown.draft
  if (!entry || !filled || !entriesOn(group ?? shown.layout, filled.basis).includes(entry)) return null

  const rows = group ? (shown.draft.rows[group.name] ?? []) : [filled]
  expectPicks(entry, () => rows.flatMap(({ texts }) => texts[entry.name] ?? []))
  const id = idAt(shown, path)
  const keepsSecret = entry.field.settings.secret === true && Object.hasOwn(filled.basis?.digests ?? {}, entry.name)
  const required = isRequired(entry) && !keepsSecret
  // A password is never sent back, and nothing else would tell that an optional one has gone.
  const isDropped = entry.control === 'password' && !required && (filled.texts[entry.name] ?? []).some(Boolean)
  const { notes, aria } = notesAt(shown, path, hintOf(entry, keepsSecret, isDropped, shown, ctx), ctx)
  // A row that may be left unused cannot insist in the browser.
  const insists = required && (!group || filled.basis !== undefined || (at ?? 0) < group.min)
  const isBuiltIn = BUILT_IN.has(entry.control)
  const offer =
    isBuiltIn && !LISTS.includes(entry.control) && entry.control !== 'picker' ? undefined : await offerOf(entry, ctx)
  const choices = entry.control === 'picker' ? [] : await allChoices(entry, offer, ctx)
  const control = controlNamed(choices === undefined && isBuiltIn ? 'picker' : entry.control, ctx)
  const slot: Slot = {
    field: entry.field,
    label: ctx.t(entry.label),
    texts: entry.control === 'password' ? [] : (filled.texts[entry.name] ?? []),
    choices: choices ?? [],
    attributes: { id, name: path, required: insists, autofocus: shown.focus === path, ...aria, ...entry.attributes },
    ...{ entry, path, shown, offer, required },
  }
  const input = control.render(slot, ctx)
  const frame = (typeof control.frame === 'function' ? control.frame(slot) : control.frame) ?? 'label'
  if (frame === 'none') return input

  const text = [slot.label, required && <Required />]
  const label = frame === 'legend' ? <legend>{text}</legend> : <label for={id}>{text}</label>
  const rendered = await input
  if (layout) return layout({ label, input: rendered, notes })
  if (frame === 'legend') return <fieldset class="field">{[label, rendered, notes]}</fieldset>
  return (
    <div class="field">
      {[frame === 'inline' ? <div class="option">{[rendered, label]}</div> : [label, rendered], notes]}
    </div>
  )
}
