import type { Awaitable } from '../../core/awaitable.ts'
import { PurlinError } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import type { Fields, ValuesOf } from '../../fields/record.ts'
import type { FormOptions } from '../../forms/form.ts'
import type { Item } from '../../forms/value-types.ts'
import type { Result } from '../../http/context.ts'
import type { UserContext } from '../../http/routing/page.ts'
import type { Route } from '../../http/routing/table.ts'
import { checkOptions, type ImportOptions } from '../../importer/options.ts'
import { type AnyModel, Model } from '../../model/model.ts'
import type { Action } from '../../model/policy.ts'
import type { Query } from '../../model/query/query.ts'
import type { Filter, Path, Sort } from '../../model/query-types.ts'
import type { AnyQuery } from '../../model/reflect/rows.ts'
import type { AnyRow, FieldName, RelationName, Row } from '../../model/row-types.ts'
import type { IconName } from '../../ui/icon.tsx'
import type { Child } from '../../view/node.ts'

interface ColumnOf<R, Sorting, Relation> {
  readonly label: string
  cell(row: R, ctx: UserContext): Child
  /** What its header sorts by. */
  readonly sort?: Sorting
  /** The relations that `cell` needs loaded. */
  readonly with?: readonly Relation[]
  readonly align?: 'start' | 'center' | 'end'
}

interface ActionOf<Rows, R, F extends Fields> {
  readonly label: string
  readonly icon?: IconName
  /** What the page that asks for confirmation says. */
  readonly help?: string
  /** What that page asks for. */
  readonly fields?: F
  /** The policy's action that a row must allow. Default: `update`. */
  readonly needs?: Exclude<Action, 'create'>
  /** A permission that it needs too. */
  readonly require?: string
  /** Offers it only for one row, or only for a selection. Default: both. */
  readonly only?: 'row' | 'list'
  /** Whether a row's page shows its button. It protects nothing. */
  when?(row: R): boolean
  readonly danger?: boolean
  /** Runs in a transaction, on the visitor's query for the chosen rows. A text that it gives is shown, and a reply is sent. */
  run?(rows: Rows, ctx: UserContext, values: ValuesOf<F>): Awaitable<unknown>
  /** In place of `run`: where its button on a row's page leads. */
  href?(row: R, ctx: UserContext): string
}

interface TabOf<R> {
  readonly label: string
  readonly icon?: IconName
  when?(row: R, ctx: UserContext): Awaitable<boolean>
  get(row: R, ctx: UserContext): Awaitable<Child>
  post?(row: R, ctx: UserContext): Awaitable<Result>
}

interface ImportOf<Name> extends Pick<ImportOptions, 'limits'> {
  /** The unique fields that rows are matched by, until the visitor chooses others. Default: the key. */
  readonly by?: readonly Name[]
  /** The only fields that a file may write. Default: those of the form. */
  readonly fields?: readonly Name[]
}

export type AnyColumn = ColumnOf<AnyRow, string, string>
export type AnyAction = ActionOf<AnyQuery, AnyRow, Fields>
export type AnyTab = TabOf<AnyRow>
export type FormItem = string | Readonly<Record<string, readonly string[]>>

interface Naming {
  /** What people call one row. The defaults are made from the model's name. */
  readonly label?: string
  readonly pluralLabel?: string
  readonly icon?: IconName
  /** The heading that it stands under in the menu, or `false` to leave it out of the menu. */
  readonly group?: string | false
}

interface Common extends Naming, Pick<FormOptions<AnyRow>, 'sections' | 'controls'> {
  /** The sizes of a page to choose from, the usual one first. Default: 25, 50 and 100. */
  readonly pageSizes?: readonly number[]
  /** Offers no way to change a row, whatever the policy allows. */
  readonly readOnly?: boolean
}

export interface AdminModelOptions<M extends AnyModel> extends Common {
  /** The list's columns, until a user chooses others. The first leads to the row. */
  readonly columns?: readonly (
    | Path<M>
    | FieldName<M>
    | RelationName<M>
    | ColumnOf<Row<M> & AnyRow, Path<M>, RelationName<M>>
  )[]
  /** What the search box looks through. Default: the first few text fields. */
  readonly search?: readonly Path<M>[]
  /** What the list can be filtered by. Default: every field and many-to-many. */
  readonly filters?: readonly (FieldName<M> | RelationName<M, 'manyToMany'>)[]
  /** Default: the newest first if the key counts up, and else by the key. */
  readonly sort?: Sort<Path<M>>
  /** Narrows the rows that the admin works on. It is no protection; the policy is. */
  readonly where?: Filter<M>
  /** The form's fields and child rows, as for `form()`. Default: all that can be written. */
  readonly fields?: readonly Item<M>[]
  /** How files are imported, or `false` to offer no import. */
  readonly import?: false | ImportOf<FieldName<M> | RelationName<M, 'manyToMany'>>
  readonly actions?: Readonly<Record<string, AdminAction<M>>>
  /** Further tabs of a row's page, by the last part of their address. */
  readonly tabs?: Readonly<Record<string, TabOf<Row<M>>>>
}

/** The same, once their types have done their work. */
export interface AnyModelOptions extends Common {
  readonly columns?: readonly (string | AnyColumn)[]
  readonly search?: readonly string[]
  readonly filters?: readonly string[]
  readonly sort?: string
  readonly where?: object
  readonly fields?: readonly FormItem[]
  readonly import?: false | ImportOf<string>
  readonly actions?: Readonly<Record<string, AnyAction>>
  readonly tabs?: Readonly<Record<string, AnyTab>>
  /** @internal The fields that the app has switched off. The usual form leaves them out. */
  unused?(ctx: UserContext): readonly string[]
}

/** How the admin shows one model. Made by `adminModel()`. */
export interface AdminModel {
  readonly model: AnyModel
  readonly options: AnyModelOptions
}

/** Something to do with chosen rows. Write one that has `fields` with `adminAction()`, for the types of their values. */
export interface AdminAction<M extends AnyModel> extends Omit<ActionOf<Query<M>, Row<M>, Fields>, 'run'> {
  run?(rows: Query<M>, ctx: UserContext, values: never): Awaitable<unknown>
}

/** What `admin()` takes. */
export interface AdminOptions {
  /** Default: `/` and its name. */
  readonly path?: string
  /** The module's name, which starts those of its routes and is that of its menu. Default: `admin`. */
  readonly name?: string
  /** What its header says. Default: "Administration". */
  readonly title?: string
  /** Where "View the site" leads, or false for no such link. Default: `/`, if the app has a page there. */
  readonly home?: string | false
  /** Who may come in. The policies decide what they then see. Default: the permission `admin.access`. */
  readonly require?: string
  /** The models to show. Default: all. */
  readonly models?: readonly (AnyModel | AdminModel)[]
  /** Also shows the models that `models` does not list. */
  readonly others?: boolean
  /** Further pages, beneath `PATH/-/` and in the admin's layout. */
  readonly routes?: readonly Route[]
}

export interface AdminConfig extends Required<Omit<AdminOptions, 'models' | 'home'>> {
  readonly home: AdminOptions['home']
  readonly models: readonly AdminModel[]
}

// biome-ignore format: a list of words
const MODEL_OPTIONS = [
  'label', 'pluralLabel', 'icon', 'group', 'pageSizes', 'readOnly', 'sections', 'controls',
  'columns', 'search', 'filters', 'sort', 'where', 'fields', 'import', 'actions', 'tabs',
] satisfies (keyof AnyModelOptions)[]
const ACTION_OPTIONS = ['label', 'icon', 'help', 'fields', 'needs', 'require', 'only', 'when', 'danger', 'run', 'href']

/**
 * Says how the admin shows a model, for its `models`.
 *
 * @example adminModel(Ticket, { columns: ['title', 'status', 'author'], search: ['title', 'author.name'] })
 */
export function adminModel<M extends AnyModel>(model: M, options: NoInfer<AdminModelOptions<M>>): AdminModel {
  if (!(model instanceof Model))
    throw new PurlinError('unknown_model', 'adminModel() needs a model.', {
      fix: 'Pass what model() returned, and check its import.',
    })
  refuseUnknownOptions(`The admin of "${model.name}"`, options, MODEL_OPTIONS)
  for (const [name, action] of Object.entries(options.actions ?? {}))
    refuseUnknownOptions(`The action "${name}"`, action, ACTION_OPTIONS)
  if (options.import) {
    refuseUnknownOptions(`The import of "${model.name}"`, options.import, ['by', 'fields', 'limits'])
    checkOptions(options.import)
  }
  return { model, options: options as unknown as AnyModelOptions }
}

/**
 * Declares an action whose `values` are typed by its `fields`.
 *
 * @example adminAction(Ticket, { label: 'Postpone', fields: { due: field.date() }, run: (rows, _ctx, values) => rows.updateMany(values) })
 */
export function adminAction<M extends AnyModel, F extends Fields>(
  _model: M,
  action: ActionOf<NoInfer<Query<M>>, NoInfer<Row<M>>, F>,
): AdminAction<M> {
  return action
}

export function readOptions(options: AdminOptions): AdminConfig {
  refuseUnknownOptions('admin()', options, ['path', 'name', 'title', 'home', 'require', 'models', 'others', 'routes'])
  const {
    name = 'admin',
    path = `/${name}`,
    title = message('Administration').text,
    require = 'admin.access',
    routes = [],
  } = options
  const { models = [], others = options.models === undefined } = options
  return {
    path,
    name,
    title,
    home: options.home,
    require,
    routes,
    others,
    models: models.map((one) => (one && 'model' in one ? one : adminModel(one, {}))),
  }
}
