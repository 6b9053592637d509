import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { sealBasis } from './basis.ts'
import { StepButton, updating } from './buttons.tsx'
import type { Group } from './layout.ts'
import { notesAt, Required } from './notes.tsx'
import { idAt, type Shown } from './shown.ts'
import { rowLabel } from './summary.tsx'

interface GroupProps {
  readonly shown: Shown
  readonly group: Group
  /** The controls of the row with this number. */
  row(at: number): Child
}

/** The rows of a repeating group, with the buttons that add and remove one. */
export function GroupRows({ shown, group, row }: GroupProps, ctx: Context): Child {
  const { name, label, min, max, entries } = group
  const id = idAt(shown, name)
  const rows = shown.draft.rows[name] ?? []
  const { notes, aria } = notesAt(shown, name, group.help && ctx.t(group.help), ctx)
  const hasFiles = entries.some(({ field }) => field.kind.name === 'file')
  const update = {
    ...updating(shown, id),
    'hx-sync': `#${id}:drop`,
    'hx-encoding': hasFiles ? 'multipart/form-data' : undefined,
  }
  return (
    <fieldset class="group" id={id} tabindex="-1" aria-describedby={aria['aria-describedby']}>
      <legend>
        {ctx.t(label)}
        {min > 0 && <Required />}
      </legend>
      {notes}
      {rows.map(({ basis }, at) => (
        <fieldset class="row" id={idAt(shown, `${name}.${at}`)} tabindex="-1" aria-label={rowLabel(ctx, label, at)}>
          <input type="hidden" name={`${name}.${at}._basis`} value={basis ? sealBasis(ctx, group, basis) : ''} />
          {notesAt(shown, `${name}.${at}`, undefined, ctx).notes}
          {row(at)}
          {rows.length > min && (
            <StepButton
              step={`remove ${name}.${at}`}
              aria-label={ctx.t('Remove row {number}', { number: at + 1 })}
              {...update}
            >
              {ctx.t('Remove')}
            </StepButton>
          )}
        </fieldset>
      ))}
      {rows.length < max && (
        <StepButton step={`add ${name}`} autofocus={shown.focus === name} {...update}>
          {group.add ? ctx.t(group.add) : ctx.t('Add a row')}
        </StepButton>
      )}
    </fieldset>
  )
}
