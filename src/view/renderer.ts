import type { Awaitable } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import { isTiming, timeAs } from '../core/timing/timer.ts'
import { renderAttributes } from './attributes.ts'
import { ErrorBoundary, type ErrorBoundaryProps, Head, type HeadProps, Title } from './built-ins.ts'
import type { HeadEntry, Rendered } from './document.ts'
import { escapeHtml } from './escape.ts'
import { renderInlineCode } from './inline-code.ts'
import { type AnyComponent, type Child, type Props, RawHtml, ViewNode } from './node.ts'
import type { ReplacedComponents } from './replaced.ts'
import { type Tag, tagNamed } from './tags.ts'
import { timerFor } from './timed.ts'

/** A promise while a component is still at work; undefined when the step has already finished. */
type Pending = Promise<unknown> | undefined

/** Renders a tree in document order. The result is a promise only if some component returned one. */
export function render(
  tree: Child,
  context: unknown,
  onCaught: (error: unknown) => void,
  replaced?: ReplacedComponents,
): Awaitable<Rendered> {
  const renderer = new Renderer(context, onCaught, replaced)
  const pending = renderer.child(tree)
  return pending ? pending.then(() => renderer) : renderer
}

class Renderer implements Rendered {
  opening: string | undefined
  rest = ''
  readonly head: HeadEntry[] = []
  readonly #context: unknown
  readonly #onCaught: (error: unknown) => void
  readonly #replaced: ReplacedComponents | undefined
  readonly #isTiming = isTiming()
  #inHead = false

  constructor(context: unknown, onCaught: (error: unknown) => void, replaced: ReplacedComponents | undefined) {
    this.#replaced = replaced
    this.#context = context
    this.#onCaught = onCaught
  }

  child(child: unknown): Pending {
    if (typeof child === 'string') this.rest += escapeHtml(child)
    else if (child instanceof ViewNode) return this.#node(child)
    else if (Array.isArray(child)) return this.#list(child)
    else if (typeof child === 'number' || typeof child === 'bigint') this.rest += child
    else if (child instanceof RawHtml) this.rest += child.html
    else if (child !== undefined && child !== null && typeof child !== 'boolean') throw cannotShow(child)
    return undefined
  }

  #list(children: readonly unknown[]): Pending {
    for (let index = 0; index < children.length; index++) {
      const pending = this.child(children[index])
      if (pending) return this.#finishList(pending, children, index + 1)
    }
    return undefined
  }

  async #finishList(first: Pending, children: readonly unknown[], from: number): Promise<void> {
    await first
    for (let index = from; index < children.length; index++) {
      const pending = this.child(children[index])
      if (pending) await pending
    }
  }

  #node({ type, props }: ViewNode): Pending {
    if (typeof type === 'string') return this.#element(tagNamed(type), props)
    if (type === Head) return this.#hoist('block', props)
    if (type === Title) return this.#title(props)
    if (type === ErrorBoundary) return this.#boundary(props as Props & ErrorBoundaryProps)
    if (typeof type !== 'function') throw notAComponent(type)
    return this.#isTiming ? this.#timed(type, props) : this.#component(type, props)
  }

  #timed(type: AnyComponent, props: Props): Pending {
    const timer = timerFor(this.#replaced?.get(type) ?? type, props)
    return timer ? timeAs(...timer, () => this.#component(type, props)) : this.#component(type, props)
  }

  #component(type: AnyComponent, props: Props): Pending {
    const output = (this.#replaced?.get(type) ?? type)(props as never, this.#context as never)
    return output instanceof Promise ? output.then((child) => this.child(child)) : this.child(output)
  }

  #element(tag: Tag, props: Props): Pending {
    // A <title> in the head is the default that a <Title> replaces. Elsewhere it belongs to an SVG.
    if (tag.kind === 'title' && this.#inHead) return this.#title(props)
    const attributes = renderAttributes(tag.name, props)
    this.rest += attributes === '' ? tag.bare : `${tag.open}${attributes}>`
    switch (tag.kind) {
      case 'void':
        return undefined
      case 'code':
        this.rest += renderInlineCode(tag.name, props) + tag.close
        return undefined
      case 'preformatted':
        return this.#preformatted(tag, props)
      case 'html':
        this.#cutHere()
        break
      case 'head':
        return this.#headElement(tag, props)
    }
    const pending = this.child(props.children)
    if (pending) return pending.then(() => this.#write(tag.close))
    this.rest += tag.close
    return undefined
  }

  /** Browsers drop one line break after the opening tag, so text that starts with one needs another. */
  #preformatted(tag: Tag, props: Props): Pending {
    const before = this.rest
    this.rest = ''
    return after(this.child(props.children), () => {
      this.rest = before + (/^[\r\n]/.test(this.rest) ? '\n' : '') + this.rest + tag.close
    })
  }

  #headElement(tag: Tag, props: Props): Pending {
    this.#inHead = true
    return after(this.child(props.children), () => {
      this.#inHead = false
      this.#cutHere()
      this.#write(tag.close)
    })
  }

  #write(html: string): void {
    this.rest += html
  }

  #cutHere(): void {
    this.opening = (this.opening ?? '') + this.rest
    this.rest = ''
  }

  #title({ site, children }: { site?: string | RawHtml; children?: Child }): Pending {
    if (site) this.head.push({ kind: 'site', html: site instanceof RawHtml ? site.html : escapeHtml(site) })
    return this.#hoist('title', { children })
  }

  #hoist(kind: HeadEntry['kind'], { name, children }: HeadProps): Pending {
    const [before, wasInHead] = [this.rest, this.#inHead]
    this.rest = ''
    this.#inHead = true
    return after(this.child(children), () => {
      this.head.push({ kind, name, html: this.rest })
      this.rest = before
      this.#inHead = wasInHead
    })
  }

  #boundary({ fallback, children }: ErrorBoundaryProps): Pending {
    const { opening, rest } = this
    const [entries, wasInHead] = [this.head.length, this.#inHead]
    const recover = (error: unknown): Pending => {
      this.#onCaught(error)
      this.opening = opening
      this.rest = rest
      this.head.length = entries
      this.#inHead = wasInHead
      return this.child(typeof fallback === 'function' ? fallback(error) : fallback)
    }
    try {
      return this.child(children)?.catch(recover)
    } catch (error) {
      return recover(error)
    }
  }
}

function after(pending: Pending, finish: () => void): Pending {
  if (pending) return pending.then(finish)
  finish()
  return undefined
}

function cannotShow(value: NonNullable<unknown>): PurlinError {
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1)
  return new PurlinError('invalid_child', `A value of type ${kind} cannot be shown in a page.`, {
    fix: value instanceof Promise ? 'Await it, or move the work into an async component.' : 'Turn it into text first.',
  })
}

function notAComponent(type: unknown): PurlinError {
  return new PurlinError('invalid_component', `A tag refers to ${String(type)}, which is not a component.`, {
    fix: 'Check that the component is exported, and imported under the right name.',
  })
}
