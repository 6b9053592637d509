import type { Awaitable } from '../core/awaitable.ts'

export type Props = Readonly<Record<string, unknown>>

/** What a TSX expression makes: a description that is not looked at until it is rendered. */
export class ViewNode {
  readonly type: string | AnyComponent
  readonly props: Props

  constructor(type: string | AnyComponent, props: Props) {
    this.type = type
    this.props = props
  }
}

/** Text that is written out as it is. Made by `raw()`. */
export class RawHtml {
  readonly #html: string

  constructor(html: string) {
    this.#html = html
  }

  get html(): string {
    return this.#html
  }
}

/** Anything that can stand between two tags. Booleans, `null` and `undefined` show nothing. */
export type Child = ViewNode | RawHtml | string | number | bigint | boolean | null | undefined | readonly Child[]

/** The renderer hands its context down without knowing what it is, so any component will do. */
export type AnyComponent = (props: never, context: never) => Awaitable<Child>

/**
 * Marks text as trusted markup, script or CSS, so that it is not escaped. Never give it what a visitor wrote.
 *
 * @example <article>{raw(sanitisedHtml)}</article>
 */
export function raw(html: string): RawHtml {
  return new RawHtml(html)
}

/** What `<>…</>` stands for. */
export function Fragment({ children }: { children?: Child }): Child {
  return children
}
