import { camelCase, kebabCase, pascalCase } from '../../core/names.ts'
import type { Place } from '../../core/text-file.ts'
import { usageError } from '../command.ts'

/** One line of a model: `name: field.<kind>(<args>)<calls>`. */
export interface FieldPlan {
  readonly name: string
  readonly kind: string
  /** The name of the model that a relation points at. */
  readonly target?: string
  /** The name of the model that holds a many-to-many's links. */
  readonly through?: string
  /** The argument of its kind, or a relation's options. */
  readonly options?: object | undefined
  /** Source text, such as `.optional()`. */
  readonly calls: string
  readonly place?: Place | undefined
}

/** A model that is about to be written. */
export interface ModelPlan {
  readonly name: string
  readonly sort: 'table' | 'lookup' | 'link'
  readonly fields: FieldPlan[]
  readonly options: object
  /** The names that a lookup table starts with. */
  readonly values?: readonly string[]
  readonly place?: Place | undefined
}

/** Where the code of the app finds a model. */
export interface Export {
  readonly name: string
  /** A package, or a path from the root that starts with `./`. */
  readonly from: string
}

/** Names that the written files use for something else. */
const TAKEN = ['Date', 'Form', 'Pager', 'Title']

/** Any spelling of a name, as code has it: `Order line` and `order_line` become `orderLine`. */
export function identifier(written: string, what: 'model' | 'field'): string {
  const name = camelCase(written)
  const isUsable = what === 'model' ? /^[a-z]\w{0,59}$/i.test(name) : /^\p{L}/u.test(name)
  if (isUsable && /^[\p{L}\p{N} _-]+$/u.test(written)) return name
  const letters = what === 'model' ? 'letters from a to z' : 'letters'
  throw usageError(
    `"${written}" cannot be the name of a ${what}.`,
    `Use ${letters} and digits, and start with a letter.`,
  )
}

export function exportOf({ name }: ModelPlan): Export {
  const constant = pascalCase(name)
  return { name: TAKEN.includes(constant) ? `${constant}Model` : constant, from: `./app/models/${kebabCase(name)}.ts` }
}

export function policyExportOf(plan: ModelPlan): Export {
  return { ...exportOf(plan), name: `${plan.name}Policy` }
}
