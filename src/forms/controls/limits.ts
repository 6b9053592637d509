import type { Kind } from '../../fields/kind.ts'
import { tooLong } from '../../fields/kinds/text.ts'
import type { Context } from '../../http/context.ts'
import type { Props } from '../../view/node.ts'
import { complaint } from '../problems.ts'
import type { Slot } from './slot.ts'

/** A browser matches the whole text, in the `v` dialect, and with letter case. */
function browserPattern(pattern: RegExp | undefined): string | undefined {
  if (!pattern || pattern.ignoreCase) return undefined
  const source = `.*(?:${pattern.source}).*`
  try {
    return new RegExp(source, 'v') && source
  } catch {
    return undefined
  }
}

/** A text's limits in the browser's words, so that most mistakes are caught before the form is sent. */
export function textLimits({ entry, shown }: Slot, kind: Kind, ctx: Context): Props {
  const { min, max, pattern } = kind.limits
  // The rules are for the text as it is once it has been cleaned.
  if (kind.column.type !== 'text' || entry.field.settings.cleaners || typeof max !== 'number') return {}
  return {
    minlength: min || undefined,
    maxlength: max,
    'data-too-long': ctx.t(complaint(entry, tooLong(max), shown.reader)),
    pattern: kind.name === 'longText' ? undefined : browserPattern(pattern),
  }
}
