import { createHash } from 'node:crypto'
import { refuseUnknownOptions } from '../core/options.ts'
import type { AnyModel } from '../model/model.ts'
import type { ControlOptions, GroupOptions } from './control-options.ts'
import { invalidForm } from './entry.ts'

/** One of a form's fields or groups, as it was declared. Those of a model are looked up at first use. */
export interface Declared {
  readonly name: string
  /** Set for a loose field. */
  readonly field?: unknown
  /** Set for a group: the fields of each row. */
  readonly rows?: readonly Declared[] | undefined
  readonly options?: (ControlOptions & GroupOptions) | undefined
}

/** Some of a form's fields under a title. */
export interface Section<Name extends string = string> {
  readonly title: string
  readonly help?: string | undefined
  readonly fields: readonly Name[]
}

export interface Button {
  readonly label: string
  /** With `false`, nothing is checked, and the handler `unchecked` answers. */
  readonly checks?: boolean
}

export interface BotProtection {
  /** The least time from showing the form to sending it. Default: 2. */
  readonly seconds?: number
  /** Also asks a question in words. */
  readonly captcha?: boolean
}

export interface ShapeOptions<Name extends string = string, Pressed extends string = string> {
  /** Tells it from another form with the same fields on the same page. */
  readonly name?: string
  readonly sections?: readonly Section<Name>[]
  /** Its buttons by name, each with its text. The first is the one that Enter presses. */
  readonly buttons?: { readonly [Key in Pressed]: string | Button }
  /** Refuses what looks as if a program had filled it in. */
  readonly bots?: boolean | BotProtection
}

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 12)
}

function checkNames(declared: readonly Declared[], used: readonly string[]): void {
  const names = declared.map(({ name }) => name)
  const stray = used.find((name) => !names.includes(name))
  if (stray)
    throw invalidForm(
      `The form's options name "${stray}", which is not one of its fields.`,
      `It has: ${names.join(', ')}.`,
    )
  const unusable = names.find(
    (name, at) => !/^\p{L}[\p{L}\p{N}_-]*$/u.test(name) || name in Object.prototype || names.indexOf(name) < at,
  )
  if (unusable === undefined) return
  throw invalidForm(
    `A form cannot have a field named "${unusable}", or not twice.`,
    'Start with a letter, and use letters, digits, "_" and "-".',
  )
}

/** It starts the ids of the form's elements, which have to be safe in a selector. */
export function checkFormName(name: string | undefined): void {
  if (name === undefined || /^[a-z][\w-]*$/i.test(name)) return
  throw invalidForm(
    `"${name}" cannot be the name of a form.`,
    'Start with a letter, and use letters, digits, "_" and "-".',
  )
}

/** Gives each field its options, and refuses options for a field that is not there. */
export function withOptions(
  declared: readonly Declared[],
  controls: Readonly<Record<string, unknown>> = {},
): Declared[] {
  checkNames(declared, Object.keys(controls))
  return declared.map((one) => {
    const options = (controls[one.name] ?? one.options) as Declared['options']
    if (one.rows?.some(({ rows }) => rows)) throw invalidForm(`The group "${one.name}" cannot hold another group.`)
    return { ...one, options, rows: one.rows && withOptions(one.rows, options?.controls) }
  })
}

/** All that a form was declared with. */
export class FormShape {
  readonly name: string
  readonly model: AnyModel | undefined
  readonly declared: readonly Declared[]
  readonly sections: readonly Section[]
  readonly buttons: ReadonlyMap<string, Button>
  readonly bots: Required<BotProtection> | undefined

  constructor(model: AnyModel | undefined, declared: readonly Declared[], options: ShapeOptions) {
    const { name, sections = [], buttons = {}, bots } = options
    checkNames(
      declared,
      sections.flatMap(({ fields }) => fields),
    )
    checkFormName(name)
    if (typeof bots === 'object') refuseUnknownOptions('bots', bots, ['seconds', 'captcha'])
    const names = declared.map((one) => one.name).join()
    this.name = name ?? `${model?.name ?? 'form'}-${digest(names).replace(/\W/g, '').slice(0, 4)}`
    this.model = model
    this.declared = declared
    this.sections = sections
    this.buttons = new Map(
      Object.entries(buttons).map(([key, given]) => [key, typeof given === 'string' ? { label: given } : given]),
    )
    this.bots = bots ? { seconds: 2, captcha: false, ...(bots === true ? {} : bots) } : undefined
  }
}
