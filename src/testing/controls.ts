import { DomUtils } from 'htmlparser2'
import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'

export type HtmlElement = ReturnType<typeof DomUtils.findAll>[number]

type Scalar = string | number | bigint | boolean | File

/** What to enter, by control name. `true` and `false` tick and untick; a list picks several; `null` empties. A `File` is uploaded. */
export type FormValues = Readonly<Record<string, Scalar | readonly Scalar[] | null>>

export function isSubmitButton({ name, attribs }: HtmlElement): boolean {
  return name === 'button' ? (attribs.type ?? 'submit') === 'submit' : attribs.type === 'submit'
}

export function isDisabled(element: HtmlElement): boolean {
  const parent = element.parent && 'attribs' in element.parent ? element.parent : undefined
  return 'disabled' in element.attribs || (parent !== undefined && isDisabled(parent))
}

/** What a browser would send for `controls` once `values` had been entered and `button` pressed. */
export function entriesOf(controls: readonly HtmlElement[], values: FormValues, button?: HtmlElement): FormData {
  const entries = new FormData()
  const entered = new Map(Object.keys(values).flatMap((name) => [...enter(name, values[name] ?? null, controls)]))
  for (const control of controls) {
    const { name, type } = control.attribs
    const isButton = control.name === 'button' || ['submit', 'button', 'reset', 'image'].includes(type ?? '')
    if (!name || (isButton && control !== button)) continue
    for (const text of entered.get(control) ?? untouched(control))
      entries.append(name, typeof text === 'string' ? text.replace(/\r\n?|\n/g, '\r\n') : text)
  }
  return entries
}

function enter(
  name: string,
  value: FormValues[string],
  all: readonly HtmlElement[],
): Map<HtmlElement, (string | File)[]> {
  const named = all.filter((control) => control.attribs.name === name)
  const upload = named.find(({ attribs }) => attribs.type === 'file')
  const files = [value].flat().filter((item) => item instanceof File)
  // Files add to those that the form keeps, and null unticks those.
  if (upload && value === null) return new Map(named.filter(isChoice).map((box) => [box, []]))
  if (upload) return new Map([[upload, files]])
  // A hidden control beside a visible one of the same name stands for "nothing picked", and is sent as it is.
  const visible = named.filter((control) => control.attribs.type !== 'hidden')
  const controls = visible.length > 0 ? visible : named
  const texts = [value ?? []].flat().map(String)

  if (typeof value === 'boolean' && controls.every(({ attribs }) => attribs.type === 'checkbox')) {
    return new Map(controls.map((box) => [box, value ? offeredBy(box) : []]))
  }
  const textAt = (control: HtmlElement, index: number): string[] =>
    isChoice(control)
      ? offeredBy(control).filter((text) => texts.includes(text) || (text === '' && value === null))
      : [texts[index] ?? '']
  if (!controls.every(isChoice)) return new Map(controls.map((control, index) => [control, textAt(control, index)]))

  const offered = controls.flatMap(offeredBy)
  // An emptied drop-down list sends its blank option.
  if (value === null && offered.includes('')) texts.push('')
  const unknown = texts.find((text) => !offered.includes(text))
  if (unknown !== undefined) {
    throw new PurlinError('no_such_choice', `The control "${name}" does not offer "${unknown}".`, {
      fix: `${suggest(unknown, offered) ?? ''} To send it all the same, use client.post().`.trim(),
    })
  }
  return new Map(controls.map((control) => [control, offeredBy(control).filter((text) => texts.includes(text))]))
}

function untouched(control: HtmlElement): string[] {
  if (control.name === 'textarea') return [DomUtils.textContent(control).replace(/^\r?\n/, '')]
  if (control.name === 'select') {
    const options = optionsOf(control)
    const selected = options.filter(({ attribs }) => 'selected' in attribs)
    return ('multiple' in control.attribs ? selected : [...options.slice(0, 1), ...selected].slice(-1)).map(optionValue)
  }
  if (isChoice(control)) return 'checked' in control.attribs ? offeredBy(control) : []
  return control.attribs.type === 'file' ? [] : [control.attribs.value ?? '']
}

function isChoice({ name, attribs }: HtmlElement): boolean {
  return name === 'select' || attribs.type === 'checkbox' || attribs.type === 'radio'
}

function offeredBy(control: HtmlElement): string[] {
  return control.name === 'select' ? optionsOf(control).map(optionValue) : [control.attribs.value ?? 'on']
}

function optionsOf(select: HtmlElement): HtmlElement[] {
  return DomUtils.findAll((element) => element.name === 'option' && !isDisabled(element), select.children)
}

function optionValue(option: HtmlElement): string {
  return option.attribs.value ?? DomUtils.textContent(option).trim()
}
