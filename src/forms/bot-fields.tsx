import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { ANSWER, TICKET, TRAP, ticketFor } from './bots.ts'
import { OUT_OF_SIGHT } from './buttons.tsx'
import { notesAt, Required } from './notes.tsx'
import { idAt, type Shown } from './shown.ts'

/** A control that only a program fills in, the time of showing and, if the form asks one, a question. */
export function BotFields({ shown }: { shown: Shown }, ctx: Context): Child {
  const { sealed, question } = ticketFor(ctx, shown.shape, shown.own.get(TICKET))
  const { notes, aria } = notesAt(shown, ANSWER, ctx.t('This keeps out spam.'), ctx)
  const id = idAt(shown, ANSWER)
  return (
    <>
      <input type="hidden" name={TICKET} value={sealed} />
      <label aria-hidden="true" style={OUT_OF_SIGHT}>
        {ctx.t('Leave this empty')}
        <input type="text" name={TRAP} tabindex="-1" autocomplete="off" />
      </label>
      {shown.shape.bots?.captcha && (
        <div class="field">
          <label for={id}>
            {question}
            <Required />
          </label>
          <input
            type="text"
            id={id}
            name={ANSWER}
            value={shown.own.get(ANSWER)}
            inputmode="numeric"
            autocomplete="off"
            required
            {...aria}
          />
          {notes}
        </div>
      )}
    </>
  )
}
