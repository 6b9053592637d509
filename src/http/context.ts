import type { IncomingHttpHeaders } from 'node:http'
import type { Awaitable } from '../core/awaitable.ts'
import type { PathValues } from '../core/url-values.ts'
import type { Child, RawHtml, ViewNode } from '../view/node.ts'
import type { WorkContext } from '../work/context.ts'
import type { RequestBody } from './body.ts'
import type { Cookies } from './cookies.ts'
import type { Flash, FlashKind } from './flash.ts'
import type { MenuEntry, MenuLink } from './menu.ts'
import type { FileOptions, FileSource } from './replies/file.ts'
import type { HtmlOptions } from './replies/html.ts'
import type { RedirectOptions } from './replies/redirect.ts'
import type { Reply, ReplyOptions } from './replies/reply.ts'
import type { RouteInfo } from './routing/endpoint.ts'
import type { Session } from './session/session.ts'

export type UrlValues = Readonly<Record<string, unknown>>

/** One request, as handlers, filters and components see it. Whatever costs anything is made at first use. */
export interface Context<Params = UrlValues, Query = UrlValues> extends WorkContext {
  /** In upper case, after any `_method` override. */
  readonly method: string
  /** The path as in the URL, without the query and without the prefix of a language. */
  readonly path: string
  /** The address as it was asked for, below `app.basePath`: any prefix of a language, the path and the query. */
  readonly href: string
  /** The site's configured origin, or else what the request says. Use `absoluteUrl` for links that leave the browser. */
  readonly origin: string
  /** The values of the path's parameters. */
  readonly params: Params
  /** The query values that the route declares. */
  readonly query: Query
  /** The whole query, as text. */
  readonly searchParams: URLSearchParams
  /** The request's headers, with names in lower case. */
  readonly headers: IncomingHttpHeaders
  readonly body: RequestBody
  /** The client's address. It is taken from X-Forwarded-For only behind a trusted proxy. */
  readonly ip: string
  /** The route that is answering; undefined when none matched. */
  readonly route: RouteInfo | undefined
  /** Whether errors are sent as JSON, because the client or the route asks for it. */
  readonly wantsJson: boolean
  /** Identifies this request in the log. */
  readonly id: string

  session(): Promise<Session>
  readonly cookies: Cookies
  /** Keeps a message for the next page that shows `flashes()`. */
  flash(text: string, kind?: FlashKind): void
  /** The waiting messages. Reading them uses them up. */
  flashes(): readonly Flash[]

  /** The tags of the languages that the app offers, its default first. */
  readonly languages: readonly string[]
  /** Lets an inline `<script>` or `<style>` past the content security policy. */
  readonly nonce: string

  /** The entries of a menu that the visitor may open: those given here, then the declared ones. Default: `main`. */
  menu(name?: string, entries?: readonly MenuEntry[]): Promise<MenuLink[]>
  /**
   * With `languageInUrl`, a path in `language` or else in that of this request's URL. `url` and `redirect` do this.
   *
   * @example ctx.localPath('/tickets', 'de') // /de/tickets
   */
  localPath(path: string, language?: string): string
  /**
   * In production, the address of a static file with a fingerprint, which browsers keep for a year. Any other address
   * comes back as it is.
   *
   * @example <img src={ctx.asset('/logo.svg')} alt="" /> // /logo.5d41402abc4b.svg
   */
  asset(path: string): string

  /** Adds a header to whatever reply this request ends in. */
  setHeader(name: string, value: string): void
  /** A page in its layouts. Returning the view itself does the same, with status 200. */
  html(view: Child, options?: HtmlOptions): Promise<Reply>
  json(value: unknown, options?: ReplyOptions): Reply
  text(text: string, options?: ReplyOptions): Reply
  /** A file on disk, with ranges and ETags, or bytes to be saved under a name. */
  file(source: FileSource, options?: FileOptions): Promise<Reply>
  /** A 303 to an address on this site. Another site needs `external: true`. */
  redirect(to: string | URL, options?: RedirectOptions): Reply
  /** Lets another route answer, with its own `require`, filters and layouts. The address stays as it is. */
  forward(route: string, params?: PathValues): Promise<Reply>
  /** Answers a submission with the page that holds its form: `get`, or a resource's `new` or `edit`. */
  rerender(options?: { status?: number }): Promise<Reply>
  /** A view as a string, without layouts or a document around it. */
  render(view: Child): Promise<string>
}

/** What a handler may return: a view, which is put into its layouts, or a finished reply. */
export type Result = ViewNode | RawHtml | string | readonly Child[] | Reply | Response

/** Answers a request. */
export type Handler<C = Context> = (ctx: C) => Awaitable<Result>

/** A function that can be used as a tag. It may be async, and gets the request as its second argument. */
export type Component<Props = object> = (props: Props, ctx: Context) => Awaitable<Child>

/** A component that wraps pages. */
export type Layout = Component<{ children: Child }>
