import type { FormState } from '../../forms/state.ts'
import type { Context, Result } from '../../http/context.ts'
import type { Actor } from '../../model/actor.ts'
import type { Child } from '../../view/node.ts'
import type { WorkContext } from '../../work/context.ts'
import type { CompiledTemplate, ImportSite } from '../compile/template.ts'
import type { Element } from '../syntax/nodes.ts'
import { Scope } from './scope.ts'

/** What a controller has changed of one node. It is replaced and never altered, so frames can share it. */
export interface Edit {
  readonly attributes?: Readonly<Record<string, unknown>>
  readonly before?: Child
  readonly content?: readonly [Child]
  readonly after?: Child
  readonly replacement?: readonly [Child]
}

/** A form that a controller has said it will take. */
export interface OfferedForm {
  readonly state: FormState
  readonly id: string | undefined
  submit(ctx: Context): Promise<Result>
}

/** What the templates of one page or one mail share. */
export class PageState {
  readonly ctx: WorkContext
  /** The layouts, outermost first, and then the page. */
  readonly frames: Frame[] = []
  /** What the page has for the named slots of its layouts. */
  readonly fills = new Map<string, Child>()
  readonly placeholders = new Map<string, Child>()
  readonly forms: OfferedForm[] = []
  user: Actor | null | undefined

  constructor(ctx: WorkContext) {
    this.ctx = ctx
  }
}

const states = new WeakMap<WorkContext, PageState>()

/** Starts afresh, since one request may build several pages, as when a form comes back. */
export function beginPage(ctx: WorkContext): PageState {
  const page = new PageState(ctx)
  states.set(ctx, page)
  return page
}

export function pageOf(ctx: WorkContext): PageState {
  return states.get(ctx) ?? beginPage(ctx)
}

/** One use of a template in one request. All that can change lives here, so the compiled template never does. */
export class Frame {
  readonly template: CompiledTemplate
  readonly page: PageState
  readonly parent: Frame | undefined
  readonly scope: Scope = new Scope(this)
  readonly data = new Map<string, unknown>()
  /** The names that were known where it was imported. */
  importer: Scope | undefined
  /** Its content is under the empty name. */
  slots: ReadonlyMap<string, Child> | undefined
  edits: Map<Element, Edit> | undefined
  forms: Map<string, OfferedForm> | undefined
  isPrepared = false
  #imports: Map<ImportSite, Frame> | undefined

  constructor(template: CompiledTemplate, page: PageState, parent?: Frame) {
    this.template = template
    this.page = page
    this.parent = parent
  }

  /** This frame, and those around it. */
  get lineage(): Frame[] {
    return [this, ...(this.parent?.lineage ?? [])]
  }

  set(values: object | undefined): void {
    for (const [name, value] of Object.entries(values ?? {})) this.data.set(name, value)
  }

  /** The frame that controllers see beneath an import. Undefined if the URL names no template. */
  beneath(site: ImportSite): Frame | undefined {
    const known = this.#imports?.get(site)
    const template = known ? undefined : site.choose(this.page.ctx)
    if (!template) return known
    const frame = new Frame(template, this.page, this)
    this.#imports ??= new Map()
    this.#imports.set(site, frame)
    return frame
  }

  /** A frame for one more turn of an import, with the changes that were made to them all. */
  copy(parent = this.parent): Frame {
    const frame = new Frame(this.template, this.page, parent)
    frame.edits = this.edits && new Map(this.edits)
    frame.#imports = this.#imports && new Map([...this.#imports].map(([site, inner]) => [site, inner.copy(frame)]))
    return frame
  }
}
