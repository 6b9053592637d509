import { extname, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { type Message, message } from '../../core/message.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { suggest } from '../../core/suggest.ts'
import { at, decodeFile, fileError, readSmallFile } from '../../core/text-file.ts'
import type { AnyModel } from '../../model/model.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { RULES } from '../control-options.ts'
import { invalidForm } from '../entry.ts'
import { type AnyFormOptions, FormDefinition } from '../form.ts'
import { type Declared, withOptions } from '../shape.ts'
import { attributesIn, controlIn } from './control.ts'
import { fieldOf, optionsIn } from './fields.ts'
import { outlineFromIni } from './ini.ts'
import { outlineFromJson } from './json.ts'
import type { Outline, Part } from './outline.ts'
import { outlineFromXml } from './xml.ts'

export interface FormFileOptions extends Pick<AnyFormOptions, 'validate' | 'repeatable'> {
  /** The fields of the file that have no `type` and that this model has are the model's. */
  readonly model?: AnyModel
  /** The app's own controls that the file may name. */
  readonly controls?: readonly string[]
}

const READERS = new Map([
  ['.ini', outlineFromIni],
  ['.json', outlineFromJson],
  ['.xml', outlineFromXml],
])
const SHARED = [
  'label',
  'help',
  'control',
  'options',
  'options.',
  'attributes.',
  'messages.',
  'unique',
  'sameAs',
  'after',
]
const COMPARISONS = {
  sameAs: { holds: isDeepStrictEqual, text: message('The two entries do not match.') },
  after: {
    holds: (own: unknown, other: unknown) => own === null || other === null || rank(own) > rank(other),
    text: message('This must come after the other entry.'),
  },
}

function rank(value: unknown): number | string {
  return Number.isNaN(Number(value)) ? String(value) : Number(value)
}

function messagesIn(part: Part): Record<string, string> {
  const known = [...RULES, ...Object.keys(COMPARISONS)]
  const messages = part.under('messages').map((setting) => {
    const rule = known.find((one) => one.toLowerCase() === setting.key.toLowerCase())
    if (!rule) throw fileError(setting, `There is no rule "${setting.key}".`, suggest(setting.key, known))
    return [rule, setting.value]
  })
  return Object.fromEntries(messages)
}

function isOf(model: AnyModel | undefined, part: Part): boolean {
  return (
    model !== undefined &&
    !part.get('type') &&
    [part.name, part.name.replace(/Id$/, '')].some((name) => Object.hasOwn(model.fields, name))
  )
}

function declare(part: Part, source: FormFileOptions): Declared {
  const { model, controls = [] } = source
  const { name } = part
  const texts = { label: part.get('label'), help: part.get('help') }
  if (part.fields.length > 0) {
    part.allow(['label', 'help', 'add', 'min', 'max'])
    const child =
      model && isOf(model, part) ? (model.fields as Record<string, { target?: AnyModel }>)[name]?.target : undefined
    const options = { ...texts, add: part.get('add'), min: part.count('min'), max: part.count('max') }
    return { name, options, rows: declareAll(part.fields, { ...source, model: child }) }
  }
  if (isOf(model, part)) part.allow(SHARED, `Its rules are those of the model "${model?.name}".`)
  const field = isOf(model, part) ? undefined : fieldOf(part, SHARED)
  const { sameAs: _sameAs, after: _after, ...messages } = messagesIn(part)
  const offered = [...optionsIn(part)].map(([value, label]) => ({ value, label }))
  const options = {
    ...texts,
    messages,
    control: controlIn(part, field, controls),
    attributes: attributesIn(part),
    options: offered.length > 0 && !field?.kind.name.startsWith('choice') ? offered : undefined,
    unique: part.flag('unique') || undefined,
    ...(field?.kind.name === 'choices' && {
      min: part.count('min') ?? Number(part.flag('required') ?? 0),
      max: part.count('max'),
    }),
  }
  return { name, field, options }
}

function declareAll(parts: readonly Part[], source: FormFileOptions): Declared[] {
  const declared: Declared[] = []
  for (const part of parts) {
    declared.push(declare(part, source))
    at(part.place, () => withOptions(declared))
  }
  return declared
}

type Comparison = (values: AnyRow, prefix: string) => [string, string | Message][]

/** The checks of one field against another among `parts`, and within each row of their groups. */
function comparisons(parts: readonly Part[]): Comparison[] {
  return parts.flatMap((part): Comparison[] => {
    const inRows = comparisons(part.fields).map(
      (compare): Comparison =>
        (values) =>
          (values[part.name] as AnyRow[]).flatMap((row, at) => compare(row, `${part.name}.${at}.`)),
    )
    const own = Object.entries(COMPARISONS).flatMap(
      ([rule, { holds, text }]) =>
        part.get(rule, (other): Comparison => {
          const names = parts.map(({ name }) => name)
          if (!names.includes(other)) throw invalidForm(`There is no field "${other}".`, suggest(other, names))
          return (values, prefix) =>
            holds(values[part.name], values[other]) ? [] : [[prefix + part.name, messagesIn(part)[rule] ?? text]]
        }) ?? [],
    )
    return [...own, ...inRows]
  })
}

function optionsOf({ form, sections, buttons }: Outline): AnyFormOptions {
  form.allow(['name', 'bots', 'captcha'])
  for (const section of sections) section.allow(['help'])
  for (const button of buttons) button.allow(['label', 'checks'])
  return {
    name: form.get('name'),
    bots: form.flag('captcha') ? { captcha: true } : form.flag('bots'),
    sections: sections.map((part) => ({
      title: part.name,
      help: part.get('help'),
      fields: part.fields.map(({ name }) => name),
    })),
    buttons: Object.fromEntries(
      buttons.map((part) => [part.name, { label: part.get('label') ?? part.name, checks: part.flag('checks') }]),
    ),
  }
}

/**
 * Reads a form from an INI, JSON or XML file, which people can edit without touching code. A mistake in it stops the
 * start, with its line.
 *
 * @example const ContactForm = formFile(new URL('contact.ini', import.meta.url))
 */
export function formFile<Values extends object = AnyRow>(
  source: string | URL,
  options: FormFileOptions = {},
): FormDefinition<Values, never, string> {
  refuseUnknownOptions('formFile()', options, ['model', 'controls', 'validate', 'repeatable'])
  const path = source instanceof URL ? fileURLToPath(source) : source
  const file = relative('.', path)
  const read = READERS.get(extname(path).toLowerCase())
  if (!read) throw invalidForm(`${file} is not a form file.`, 'End its name in .ini, .json or .xml.')
  const bytes = readSmallFile(path, file)
  const charset = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(Buffer.from(bytes.subarray(0, 200)).toString('latin1'))?.[1]
  return formFromOutline(read(decodeFile(bytes, file, charset), file), options)
}

export function formFromOutline<Values extends object = AnyRow>(
  outline: Outline,
  options: FormFileOptions,
): FormDefinition<Values, never, string> {
  if (outline.form.fields.length === 0) throw fileError(outline.form.place, 'The form has no fields.')

  const checks = comparisons(outline.form.fields)
  const validate: AnyFormOptions['validate'] = async (values, ctx, sent) => {
    const failed = Object.fromEntries(checks.flatMap((compare) => compare(values, '')))
    return Object.keys(failed).length > 0 ? failed : options.validate?.(values, ctx, sent)
  }
  const declared = declareAll(outline.form.fields, options)
  return at(
    outline.form.place,
    () =>
      new FormDefinition(options.model, declared, { ...optionsOf(outline), validate, repeatable: options.repeatable }),
  )
}
