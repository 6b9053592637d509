import { DomUtils, parseDocument } from 'htmlparser2'
import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'
import { entriesOf, type FormValues, type HtmlElement, isDisabled, isSubmitButton } from './controls.ts'

export interface FormChoice {
  /** The form's `id`, `name` or `action`. Needed only if the values and the button fit several. */
  readonly form?: string
  /** The text or value of the button to press. Default: the form's first. */
  readonly button?: string
}

export interface Submission {
  readonly method: 'GET' | 'POST'
  readonly url: URL
  readonly entries: URLSearchParams | FormData
}

interface PageForm {
  readonly element: HtmlElement
  readonly controls: readonly HtmlElement[]
}

const CONTROLS = ['button', 'input', 'select', 'textarea']

/** The request that a browser would make for one of a page's forms. */
export function submissionOf(html: string, pageUrl: string, values: FormValues, choice: FormChoice): Submission {
  const { element, controls } = chooseForm(formsIn(html), pageUrl, Object.keys(values), choice)
  const button = controls.find((control) => isSubmitButton(control) && answersTo(control, choice.button))
  const entries = entriesOf(controls, values, button)
  const texts = [...entries].map(([name, value]): [string, string] => [
    name,
    typeof value === 'string' ? value : value.name,
  ])
  const method = button?.attribs.formmethod ?? element.attribs.method
  return {
    method: method?.toLowerCase() === 'post' ? 'POST' : 'GET',
    url: new URL(button?.attribs.formaction ?? element.attribs.action ?? '', pageUrl),
    entries: element.attribs.enctype === 'multipart/form-data' ? entries : new URLSearchParams(texts),
  }
}

function formsIn(html: string): PageForm[] {
  const { children } = parseDocument(html)
  const controls = DomUtils.findAll((element) => CONTROLS.includes(element.name) && !isDisabled(element), children)
  return DomUtils.getElementsByTagName('form', children).map((element) => {
    const inside = new Set(DomUtils.findAll(() => true, element.children))
    const belongs = (control: HtmlElement) =>
      control.attribs.form === undefined ? inside.has(control) : control.attribs.form === element.attribs.id
    return { element, controls: controls.filter(belongs) }
  })
}

function chooseForm(
  all: PageForm[],
  pageUrl: string,
  names: readonly string[],
  { form, button }: FormChoice,
): PageForm {
  const missing = (what: string, fix?: string) => new PurlinError('no_such_form', `${pageUrl} has no ${what}.`, { fix })
  const namesOf = ({ element: { attribs } }: PageForm) => [attribs.id, attribs.name, attribs.action].filter(isText)
  const fieldsOf = ({ controls }: PageForm) => controls.map(({ attribs }) => attribs.name).filter(isText)
  const buttonsOf = ({ controls }: PageForm) => controls.filter(isSubmitButton).flatMap(labelsOf)

  if (all.length === 0) throw missing('form')
  let forms = all
  const narrow = (wanted: string, known: (form: PageForm) => string[], what: string) => {
    const fitting = forms.filter((candidate) => known(candidate).includes(wanted))
    if (fitting.length === 0) throw missing(`${what} "${wanted}"`, suggest(wanted, new Set(forms.flatMap(known))))
    forms = fitting
  }
  if (form !== undefined) narrow(form, namesOf, 'form called')
  for (const name of names) narrow(name, fieldsOf, 'form with the control')
  if (button !== undefined) narrow(button, buttonsOf, 'form with the button')

  const [chosen, ...others] = forms
  if (chosen && others.length === 0) return chosen
  throw new PurlinError('several_forms', `${pageUrl} has ${forms.length} forms that fit.`, {
    fix: `Say which with { form } or { button }. The buttons are: ${[...new Set(forms.flatMap(buttonsOf))].join(', ')}.`,
  })
}

function answersTo(button: HtmlElement, label: string | undefined): boolean {
  return label === undefined || labelsOf(button).includes(label)
}

function labelsOf(button: HtmlElement): string[] {
  const text = DomUtils.textContent(button).replace(/\s+/g, ' ').trim()
  return [text, button.attribs.value, button.attribs['aria-label']].filter(isText)
}

function isText(text: string | undefined): text is string {
  return Boolean(text)
}
