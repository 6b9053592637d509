import { inspect } from 'node:util'
import { PurlinError } from '../../core/errors.ts'
import type { Sql } from '../../sql/sql.ts'
import type { Action } from '../policy.ts'
import type { Step } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import type { Scope } from './scope.ts'
import type { Term } from './term.ts'

export type Comparison = 'eq' | 'lt' | 'lte' | 'gt' | 'gte'
export type Search = 'contains' | 'startsWith' | 'endsWith'
export type Operator = Comparison | Search | 'in' | 'isNull' | 'like' | 'has'

/** A filter once it has been checked against its model. A known answer is a plain boolean. */
export type Condition =
  | boolean
  | { readonly is: 'and' | 'or'; readonly parts: readonly Condition[] }
  | { readonly is: 'not'; readonly part: Condition }
  | { readonly is: 'test'; readonly term: Term; readonly operator: Operator; readonly value: unknown }
  | { readonly is: 'related'; readonly step: Step; readonly part: Condition }
  | { readonly is: 'allowed'; readonly action: Action }
  | { readonly is: 'sql'; readonly build: (scope: Scope) => Sql | boolean }

/** A filter that is not about the model's own fields, such as `allowed('update')`. */
export class SpecialFilter {
  readonly #build: (table: Table) => Condition

  /** `shown` is how it was written, for explanations. */
  constructor(build: (table: Table) => Condition, shown?: string) {
    this.#build = build
    if (shown) Object.defineProperty(this, inspect.custom, { value: () => shown })
  }

  /** @internal Static, so that instances have no member that a model's field could be mistaken for. */
  static conditionOf(filter: SpecialFilter, table: Table): Condition {
    return filter.#build(table)
  }
}

function combine(is: 'and' | 'or', given: readonly Condition[]): Condition {
  const neutral = is === 'and'
  if (given.length === 1) return given[0] as Condition
  if (given.includes(!neutral)) return !neutral
  const parts = given.includes(neutral) ? given.filter((part) => part !== neutral) : given
  return parts.length > 1 ? { is, parts } : (parts[0] ?? neutral)
}

export function allOf(parts: readonly Condition[]): Condition {
  return combine('and', parts)
}

export function anyOf(parts: readonly Condition[]): Condition {
  return combine('or', parts)
}

export function not(part: Condition): Condition {
  if (typeof part === 'boolean') return !part
  return part.is === 'not' ? part.part : { is: 'not', part }
}

/** Whether some row at the end of these steps matches. */
export function related(steps: readonly Step[], part: Condition): Condition {
  return steps.reduceRight<Condition>((inner, step) => ({ is: 'related', step, part: inner }), part)
}

/** The query asks for something that cannot be. It is a 400, because filters often come from visitors. */
export function invalidQuery(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_query', problem, { status: 400, fix })
}
