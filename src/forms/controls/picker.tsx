import type { Context } from '../../http/context.ts'
import type { Child } from '../../view/node.ts'
import { StepButton, updating } from '../buttons.tsx'
import { MATCHES_SHOWN, matchingChoices, pickedChoices } from '../choices.ts'
import { idAt } from '../shown.ts'
import { optionBoxes } from './lists.tsx'
import { input, type Slot } from './slot.ts'

const LONGEST_SEARCH = 200

/** What is picked and the first matches of a search, as plain boxes. With JavaScript, it searches as one types. */
export async function picker(slot: Slot, ctx: Context): Promise<Child> {
  const { entry, offer, texts, path, shown, label, attributes } = slot
  const name = `_find.${path}`
  // Rows get new numbers when one goes, and a search must not pass to another row.
  const search = shown.focus === path ? (shown.own.get(name) ?? '').slice(0, LONGEST_SEARCH) : ''
  const picked = await pickedChoices(entry, offer, texts, ctx)
  const matches = await matchingChoices(entry, offer, search, ctx)
  const others = matches.slice(0, MATCHES_SHOWN).filter(({ value }) => !texts.includes(value))
  const id = idAt(shown, path, 'options')
  const update = { ...updating(shown, id), 'hx-sync': 'closest .picker:replace' }
  const step = `find ${path}`
  return (
    <div class={['picker', !entry.multiple && 'single']}>
      <div class="actions">
        {input('search', {
          ...attributes,
          name,
          value: search,
          required: undefined,
          autocomplete: 'off',
          'aria-label': ctx.t('Search: {label}', { label }),
          ...update,
          'hx-trigger': 'input delay:200ms',
          'hx-vals': JSON.stringify({ _do: step }),
        })}
        <StepButton step={step} {...update}>
          {ctx.t('Search')}
        </StepButton>
      </div>
      <div class="matches" id={id} aria-live="polite" tabindex="-1">
        {optionBoxes(slot, [...picked, ...others], ctx, false)}
        {matches.length === 0 && <p class="help">{ctx.t('Nothing matches.')}</p>}
        {matches.length > MATCHES_SHOWN && <p class="help">{ctx.t('There are more. Search to narrow them down.')}</p>}
      </div>
    </div>
  )
}
