import { sentenceCase } from '../core/names.ts'
import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { ANSWER } from './bots.ts'
import { locate } from './layout.ts'
import { idAt, type Shown } from './shown.ts'

export function rowLabel(ctx: Context, group: string, row: number): string {
  return ctx.t('{group}, row {number}', { group: ctx.t(group), number: row + 1 })
}

/** What to call the place of a problem, and whether the page has anything there to link to. */
function placeOf({ layout }: Shown, path: string, ctx: Context): [string, boolean] {
  if (path === ANSWER) return [ctx.t('Question'), true]
  const { group, row, entry } = locate(layout, path)
  const last = path.split('.')[group ? 2 : 0]
  const labels = [
    group && (row === undefined ? ctx.t(group.label) : rowLabel(ctx, group.label, row)),
    last && ctx.t(entry?.label ?? sentenceCase(last)),
  ]
  return [labels.filter(Boolean).join(', '), entry ? entry.control !== 'hidden' : !last]
}

/** It takes the focus, so that a keyboard or a screen reader starts at what went wrong. */
export function Summary({ shown }: { shown: Shown }, ctx: Context): Child {
  const { problems, shape } = shown
  const rank = (path = ''): number =>
    path === ANSWER ? shape.declared.length : shape.declared.findIndex(({ name }) => name === path.split('.')[0])
  const lines = problems
    .toSorted((a, b) => rank(a.field) - rank(b.field))
    .map(({ field, message }) => {
      if (field === undefined) return ctx.t(message)
      const [label, isShown] = placeOf(shown, field, ctx)
      const text = ctx.t('{label}: {problem}', { label, problem: ctx.t(message) })
      return isShown ? <a href={`#${idAt(shown, field)}`}>{text}</a> : text
    })
  const isGeneral = problems.length === 1 && problems[0]?.field === undefined
  return (
    <div class="notice error" role="alert" tabindex="-1" autofocus>
      {isGeneral ? (
        lines
      ) : (
        <>
          <strong>{ctx.t.plural('There is {n} problem.', 'There are {n} problems.', problems.length)}</strong>
          <ul>
            {lines.map((line) => (
              <li>{line}</li>
            ))}
          </ul>
        </>
      )}
    </div>
  )
}
