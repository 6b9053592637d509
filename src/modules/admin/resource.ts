import { appOf } from '../../app/app-of.ts'
import { NotFound } from '../../core/errors.ts'
import type { QueryValues } from '../../core/url-values.ts'
import type { Context } from '../../http/context.ts'
import { perRequest } from '../../http/per-request.ts'
import type { UserContext } from '../../http/routing/page.ts'
import type { Action } from '../../model/policy.ts'
import type { ModelInfo } from '../../model/reflect/model-info.ts'
import type { AnyQuery } from '../../model/reflect/rows.ts'
import type { AnyRow } from '../../model/row-types.ts'
import type { IconName } from '../../ui/icon.tsx'
import { titleOf } from '../../ui/row-names.ts'
import type { AdminConfig, AdminModel, AnyModelOptions } from './options.ts'

/** Keys that would read as another page, or that a browser would tidy away. They get a mark before them. */
const AWKWARD_KEY = /^(?:new|-|\.{0,2}|=.*)$/s

/** What `admin()` exports: its options, and how it shows the models that other modules bring. */
export interface AdminExports {
  readonly config: AdminConfig
  readonly builtIn: readonly AdminModel[]
}

export function exportsOf(ctx: Context): AdminExports {
  return appOf(ctx).modules.find(({ name }) => name === ctx.route?.module)?.exports as unknown as AdminExports
}

/** One model in the admin, for one request. */
export class Resource {
  readonly ctx: UserContext
  readonly info: ModelInfo
  readonly options: AnyModelOptions

  constructor(ctx: Context, info: ModelInfo, options: AnyModelOptions) {
    this.ctx = ctx as UserContext
    this.info = info
    this.options = options
  }

  get label(): string {
    return this.ctx.t(this.options.label ?? this.info.label)
  }

  get pluralLabel(): string {
    return this.ctx.t(this.options.pluralLabel ?? this.info.pluralLabel)
  }

  get icon(): IconName {
    return this.options.icon ?? 'table'
  }

  get hasTrash(): boolean {
    return this.info.model.options.softDelete === true
  }

  /** Whether its rows can be told apart, and so have pages. */
  get hasKey(): boolean {
    return this.info.key.length > 0
  }

  /** The visitor's rows, outside the trash. */
  get rows(): AnyQuery {
    return this.info.rows.where(this.options.where ?? {})
  }

  /** Whether the app has any use for a field of one of Purlin's own models. */
  uses(name: string): boolean {
    return !this.options.unused?.(this.ctx).includes(name)
  }

  /** Whether the admin offers this for any row. */
  async may(action: Action): Promise<boolean> {
    const changes = action !== 'read' && action !== 'history'
    return !(changes && this.options.readOnly) && this.info.rows.may(action)
  }

  titleOf(row: AnyRow): string {
    return titleOf(this.ctx, this.info, row, this.label)
  }

  /** The address of one of its pages, by the name of the admin's route: `list`, `trash`, `new`. */
  url(route: string, query?: QueryValues): string {
    return this.ctx.url(`.${route}`, { model: this.info.name }, query)
  }

  rowUrl(row: AnyRow, tab?: string, query?: QueryValues): string {
    const text = this.info.keyText(row)
    const params = { model: this.info.name, key: AWKWARD_KEY.test(text) ? `=${text}` : text, tab }
    return this.ctx.url(tab ? '.tab' : '.row', params, query)
  }

  /** The list as the visitor left it, which its links have passed on in `back`. */
  get backUrl(): string {
    return this.url('list', new URLSearchParams(this.ctx.searchParams.get('back') ?? ''))
  }

  get trail(): { label: string; href: string }[] {
    return [{ label: this.pluralLabel, href: this.backUrl }]
  }
}

/** All the models of the admin that is answering, whether or not the visitor may read them. */
export const resources = perRequest((ctx): ReadonlyMap<string, Resource> => {
  const { config, builtIn: people } = exportsOf(ctx)
  const ofModules = appOf(ctx).modules.flatMap(({ exports }) => (exports?.adminModels ?? []) as AdminModel[])
  const builtIn = [...ofModules, ...people]
  const all = ctx.db.describeAll()
  const isIn = (list: readonly AdminModel[], { model }: Pick<ModelInfo, 'model'>): boolean =>
    list.some((one) => one.model === model)
  const others = config.others ? all.filter((info) => !isIn(builtIn, info) && !info.model.options.shardBy) : []
  const brought = builtIn.filter((one) => all.some(({ model }) => model === one.model))
  const found = new Map<string, Resource>()
  for (const { model } of [...config.models, ...others, ...brought]) {
    const [usual, own] = [builtIn, config.models].map((list) => list.find((one) => one.model === model)?.options)
    const merged = {
      ...usual,
      ...own,
      controls: { ...usual?.controls, ...own?.controls },
      actions: { ...usual?.actions, ...own?.actions },
      tabs: { ...usual?.tabs, ...own?.tabs },
    }
    if (!found.has(model.name)) found.set(model.name, new Resource(ctx, ctx.db.describe(model), merged))
  }
  return found
})

export async function readableResources(ctx: Context): Promise<Resource[]> {
  const readable: Resource[] = []
  for (const resource of resources.get(ctx).values()) if (await resource.may('read')) readable.push(resource)
  return readable
}

/** The model that the address names. */
export function resourceOf(ctx: Context): Resource {
  const resource = resources.get(ctx).get(String(ctx.params.model))
  if (resource) return resource
  throw new NotFound()
}

/** The address of a row of any model, if the admin has a page for it. */
export function hrefOfRow(ctx: Context, info: ModelInfo, row: AnyRow): string | undefined {
  return info.key.length > 0 ? resources.get(ctx).get(info.name)?.rowUrl(row) : undefined
}

/** A label within a sentence. German keeps its capitals. */
export function inSentence(ctx: Context, label: string): string {
  return /^(?:de|lb)\b/.test(ctx.locale)
    ? label
    : label.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLocaleLowerCase(ctx.locale))
}
