import { badPluralForms, parseFormula } from './plural-expression.ts'

/** What the Plural-Forms header of a `.po` file says. */
export interface PluralRule {
  readonly count: number
  /** Which of the forms goes with a number. */
  formFor(n: number): number
}

const SAMPLES = Array.from({ length: 230 }, (_, n) => n)

const ENDS_IN_2_TO_4 = 'n%10>=2 && n%10<=4 && (n%100<12 || n%100>14)'
const COMMON_RULES: readonly (readonly [number, string])[] = [
  [1, '0'],
  [2, 'n != 1'],
  [2, 'n > 1'],
  [2, 'n%10!=1 || n%100==11'],
  [3, `n%10==1 && n%100!=11 ? 0 : ${ENDS_IN_2_TO_4} ? 1 : 2`],
  [3, `n==1 ? 0 : ${ENDS_IN_2_TO_4} ? 1 : 2`],
  [3, 'n==1 ? 0 : n>=2 && n<=4 ? 1 : 2'],
  [3, 'n==1 ? 0 : n==2 ? 1 : 2'],
  [3, 'n==1 ? 0 : n==0 || (n%100>0 && n%100<20) ? 1 : 2'],
  [3, 'n%10==1 && n%100!=11 ? 0 : n%10>=2 && (n%100<11 || n%100>19) ? 1 : 2'],
  [3, 'n%10==0 || (n%100>=11 && n%100<=19) ? 0 : n%10==1 ? 1 : 2'],
  [4, 'n%100==1 ? 0 : n%100==2 ? 1 : n%100==3 || n%100==4 ? 2 : 3'],
  [5, 'n==1 ? 0 : n==2 ? 1 : n>=3 && n<=6 ? 2 : n>=7 && n<=10 ? 3 : 4'],
  [6, 'n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5'],
  [6, 'n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n==3 ? 3 : n==6 ? 4 : 5'],
]

export function parsePluralForms(header: string, language: string): PluralRule {
  const [, written, source] = /^\s*nplurals\s*=\s*(\d+)\s*;\s*plural\s*=([^;]*)[;\s]*$/i.exec(header) ?? []
  const count = Number(written)
  if (source === undefined || count < 1 || count > 20) throw badPluralForms('cannot be read')
  const formula = parseFormula(source)
  const reached = SAMPLES.map(formula)
  const stray = reached.findIndex((form) => !(form >= 0 && form < count))
  if (stray !== -1) throw badPluralForms(`gives none of its ${count} forms for n = ${stray}`)

  // gettext counts only in whole numbers. Some tools add a last form for fractions, which no whole number reaches.
  const hasFractionForm = !reached.includes(count - 1)
  let categories: { rules: Intl.PluralRules; ofSamples: string[] } | undefined
  function formForFraction(n: number): number {
    categories ??= categoriesOf(language)
    const alike = reached[categories.ofSamples.indexOf(categories.rules.select(n))]
    return alike ?? (hasFractionForm ? count - 1 : formula(2))
  }
  return { count, formFor: (n) => (Number.isInteger(n) ? formula(Math.abs(n)) : formForFraction(n)) }
}

function categoriesOf(language: string): { rules: Intl.PluralRules; ofSamples: string[] } {
  const rules = new Intl.PluralRules(language)
  return { rules, ofSamples: SAMPLES.map((n) => rules.select(n)) }
}

/** The header for a new catalogue: the common rule that divides numbers as `Intl` does for the language. */
export function usualPluralForms(language: string): string | undefined {
  const groupsOf = (forms: readonly unknown[]): string => forms.map((form) => forms.indexOf(form)).join()
  const wanted = groupsOf(categoriesOf(language).ofSamples)
  const rule = COMMON_RULES.find(([, source]) => groupsOf(SAMPLES.map(parseFormula(source))) === wanted)
  return rule && `nplurals=${rule[0]}; plural=(${rule[1]});`
}
