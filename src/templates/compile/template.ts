import type { FormDefinition } from '../../forms/form.ts'
import type { AnyRow } from '../../model/row-types.ts'
import type { WorkContext } from '../../work/context.ts'
import type { Controller } from '../controller.ts'
import type { Frame } from '../run/frame.ts'
import { NOTHING, type Step } from '../run/output.ts'
import type { Scope } from '../run/scope.ts'
import type { Element, Node } from '../syntax/nodes.ts'
import type { Source } from '../syntax/source.ts'

/** A place where one template imports another. */
export interface ImportSite {
  readonly node: Element
  /** The elements that it stands in. */
  readonly around: readonly Element[]
  /** The name of the template, unless the URL chooses it. */
  readonly target: string | undefined
  choose(ctx: WorkContext): CompiledTemplate | undefined
  /** Hands the imported template its attributes, its content and the names that are known here. */
  bind(frame: Frame, scope: Scope): void
}

/** One file, ready to render. The compiler fills it in, and nothing changes it afterwards. */
export class CompiledTemplate {
  readonly name: string
  readonly source: Source
  nodes: readonly Node[] = []
  body: Step = NOTHING
  controller: Controller | undefined
  /** Set if it is a page. */
  pageOptions: Controller['options'] | undefined
  /** Whether the visitor has to be looked up before it renders. */
  needsUser = false
  subject: Step | undefined
  readonly fragments = new Map<string, Step>()
  /** What it has for the slots of a folder's layout. */
  readonly fills = new Map<string, Step>()
  readonly forms = new Map<string, FormDefinition<AnyRow, never, string>>()
  readonly imports = new Map<Element, ImportSite>()
  /** The imports that are in no condition, loop or component, so that their controllers can run first. */
  readonly outrightImports: ImportSite[] = []
  /** The tags whose attributes were used up in compiling. */
  readonly steering = new Set<Element>()

  constructor(name: string, source: Source) {
    this.name = name
    this.source = source
  }
}
