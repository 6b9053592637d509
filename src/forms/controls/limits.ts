import { type Kind, type Refusal, refuse } from '../../fields/kind.ts'
import { tooLong } from '../../fields/kinds/text.ts'
import type { Context } from '../../http/context.ts'
import { marksOf } from '../../i18n/read-number.ts'
import type { Props } from '../../view/node.ts'
import { complaint } from '../problems.ts'
import { isNumeric } from '../texts.ts'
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

/** The range of a number that is typed as text, for the browser script. */
export function numberLimits({ entry, field, shown: { reader } }: Slot, ctx: Context): Props {
  const { min, max } = field.kind.limits
  if (!isNumeric(field.kind) || field.settings.cleaners || (min ?? max) === undefined) return {}
  const said = (refusal: Refusal): string => ctx.t(complaint(entry, refusal, reader))
  return {
    'data-point': marksOf(reader.locale).decimal,
    ...(min !== undefined && {
      'data-least': min,
      'data-too-low': said(refuse('The least allowed is {min}.', undefined, 'min')),
    }),
    ...(max !== undefined && {
      'data-most': max,
      'data-too-high': said(refuse('The most allowed is {max}.', undefined, 'max')),
    }),
  }
}
