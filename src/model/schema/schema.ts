import { type Attempt, stopAtFailure } from '../../core/attempt.ts'
import { PurlinError } from '../../core/errors.ts'
import type { Connections } from '../../sql/connections.ts'
import type { ModelHooks } from '../hooks.ts'
import { type AnyModel, invalidModel, Model } from '../model.ts'
import type { Policy } from '../policy.ts'
import { checkSharding } from '../shards/check.ts'
import { checkTable } from './check-table.ts'
import { resolveRelations } from './resolve-relations.ts'
import { Table } from './table.ts'

export interface SchemaParts {
  readonly models: readonly AnyModel[]
  /** A later policy for a model replaces an earlier one's rules, action by action. */
  readonly policies: readonly Policy[]
  readonly hooks: readonly ModelHooks[]
}

/** All the tables of one app. */
export class Schema {
  /** The models' tables, then the link tables that their relations imply. */
  readonly tables: readonly Table[]
  readonly #byName = new Map<string, Table>()

  constructor({ models, policies, hooks }: SchemaParts, connections: Connections, attempt: Attempt = stopAtFailure) {
    for (const model of new Set(models)) attempt(() => this.#add(model, connections))
    // All else would fail for want of the model that was refused.
    const isWhole = this.#byName.size === new Set(models).size
    this.tables = isWhole ? [...this.#byName.values(), ...resolveRelations(this.#byName, attempt)] : []
    if (!isWhole) return
    for (const { model, rules } of policies) attempt(() => this.#addRules(this.table(model), rules))
    for (const { model, callbacks } of hooks) attempt(() => this.table(model).hooks.push(callbacks))
    for (const table of this.tables) attempt(() => checkTable(table))
    if (connections.shards) for (const table of this.tables) attempt(() => checkSharding(table))
    attempt(() => this.#refuseSharedTables())
  }

  find(name: string): Table | undefined {
    return this.#byName.get(name)
  }

  table(model: AnyModel): Table {
    if (!(model instanceof Model)) throw notAModel(model)
    const table = this.#byName.get(model.name)
    if (table) return table
    throw new PurlinError('unknown_model', `This app does not have the model "${model.name}".`, {
      fix: 'Add it to the models of createApp, or add the module that brings it.',
    })
  }

  #add(model: AnyModel, connections: Connections): void {
    if (!(model instanceof Model)) throw notAModel(model)
    if (this.#byName.has(model.name)) throw invalidModel(model.name, 'is declared twice.', 'Give one another name.')
    this.#byName.set(model.name, new Table(model, connections.get(model.options.connection)))
  }

  #addRules(table: Table, rules: Policy['rules']): void {
    table.rules = { ...table.rules, ...rules }
  }

  #refuseSharedTables(): void {
    const owners = new Map<string, Table>()
    for (const table of this.tables) {
      const place = `${table.connection.name} ${table.sqlName.toLowerCase()}`
      const owner = owners.get(place)
      if (owner)
        throw invalidModel(table.name, `has the same table as "${owner.name}".`, 'Set the option "table" on one.')
      owners.set(place, table)
    }
  }
}

function notAModel(value: unknown): PurlinError {
  return new PurlinError(
    'unknown_model',
    `A model was expected, but this is ${value === null ? 'null' : typeof value}.`,
    {
      fix: 'Pass what model() returned, and check its import.',
    },
  )
}
