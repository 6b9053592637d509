import { Invalid, type Problem } from '../../core/errors.ts'
import { type Message, message } from '../../core/message.ts'
import { Refusal } from '../../fields/kind.ts'
import { acceptText, tooLong } from '../../fields/kinds/text.ts'
import { areForms } from '../../i18n/catalogues/written.ts'
import { wrongGaps } from '../../i18n/gaps.ts'
import { categoriesOf, type TranslatedMessage, type Wording } from './messages.ts'

export const LONGEST_WORDING = 10_000

function faultOf(wording: unknown, { text, plural }: TranslatedMessage): Message | undefined {
  const accepted = acceptText(wording ?? '')
  if (accepted instanceof Refusal) return accepted.message
  if (accepted.trim() === '') return message('Enter text.')
  if ([...accepted.slice(0, 2 * LONGEST_WORDING + 1)].length > LONGEST_WORDING) return tooLong(LONGEST_WORDING).message
  const { unknown, lost } = wrongGaps(accepted, text, plural)
  if (unknown.length > 0)
    return message('The original has no {gaps}. Check the spelling.', { gaps: unknown.join(', ') })
  if (lost.length > 0) return message('Keep {gaps} in the translation.', { gaps: lost.join(', ') })
  return undefined
}

/** The wording to store. A problem names the field `wording`, or the plural category. */
export function checkedWording(wording: Wording, about: TranslatedMessage, language: string): Wording {
  const refuse = (problems: Problem[]) => new Invalid(problems, `The translation of "${about.text}"`)
  const problemsOf = (field: string, text: unknown): Problem[] => {
    const fault = faultOf(text, about)
    return fault ? [{ field, message: fault }] : []
  }
  if (about.plural === undefined) {
    const problems = problemsOf('wording', wording)
    if (problems.length > 0) throw refuse(problems)
    return wording
  }

  const categories = categoriesOf(language)
  const names: string[] = categories.map(({ name }) => name)
  if (!areForms(wording) || Object.keys(wording).some((name) => !names.includes(name))) {
    const forms = names.join(', ')
    throw refuse([{ message: message('This message counts. Give a text for each of: {forms}.', { forms }) }])
  }
  const given = categories.filter(({ name, isRequired }) => isRequired || wording[name]?.trim())
  const problems = given.flatMap(({ name }) => problemsOf(name, wording[name]))
  if (problems.length > 0) throw refuse(problems)
  return Object.fromEntries(given.map(({ name }) => [name, wording[name]]))
}
