// biome-ignore-all lint/suspicious/noAssignInExpressions: `return (x ??= make())` is this file's way to make things at first use

import { randomUUID } from 'node:crypto'
import type { IncomingHttpHeaders, ServerResponse } from 'node:http'
import { finished } from 'node:stream/promises'
import type { FastifyRequest } from 'fastify'
import type { Awaitable } from '../core/awaitable.ts'
import { type Logger, loggerWith } from '../core/logger.ts'
import { randomToken } from '../core/random.ts'
import type { PathValues, QueryValues } from '../core/url-values.ts'
import type { Format } from '../i18n/format.ts'
import type { Direction } from '../i18n/tags.ts'
import type { Translate } from '../i18n/translator.ts'
import type { Actor } from '../model/actor.ts'
import type { Db } from '../model/db.ts'
import type { Cache } from '../storage/cache.ts'
import type { Child } from '../view/node.ts'
import type { AppServices } from '../work/app-services.ts'
import { runDeferred } from '../work/deferred.ts'
import { visitorsCache } from '../work/host.ts'
import { RequestBody } from './body.ts'
import type { Layout, UrlValues } from './context.ts'
import { RequestCookies } from './cookies.ts'
import type { Filter } from './filter.ts'
import { type Flash, type FlashKind, FlashMessages } from './flash.ts'
import { forward, rerender } from './forward.ts'
import { identify, requiredUser } from './identify.ts'
import { type MenuEntry, type MenuLink, visibleMenu } from './menu.ts'
import { type FileOptions, type FileSource, fileReply } from './replies/file.ts'
import { type HtmlOptions, htmlReply, renderFragment } from './replies/html.ts'
import { type RedirectOptions, redirectReply } from './replies/redirect.ts'
import { jsonReply, Reply, type ReplyOptions } from './replies/reply.ts'
import { acceptsJson, hrefOf, idFromProxy, ipOf, isHttps, originOf, pathOf } from './request-facts.ts'
import type { Endpoint, RouteInfo } from './routing/endpoint.ts'
import type { UserContext } from './routing/page.ts'
import type { Methods } from './routing/router.ts'
import type { Site } from './services.ts'
import { RequestSession } from './session/session.ts'
import type { Used } from './used.ts'
import { VisitorLocale } from './visitor-locale.ts'

const NOTHING = Object.freeze({})

/** The `Context` that handlers get, plus what the rest of this folder needs to know about the request. */
export class RequestContext implements UserContext {
  readonly site: Site
  readonly request: FastifyRequest
  readonly used: Used = {}
  /** The filters that the request has come through. */
  readonly entered: Filter[] = []
  method: string
  endpoint: Endpoint | undefined
  /** For a write, the endpoints of the path that it was sent to. */
  declare addressed: Methods | undefined
  /** The path's parameters before any field has read them. */
  pathTexts: Readonly<Record<string, string>> = NOTHING
  params: UrlValues = NOTHING
  query: UrlValues = NOTHING
  forwards = 0
  /** For a method that no endpoint takes: whether those of its path all send errors as JSON. */
  jsonErrors = false
  /** Set once the reply has been handed over. */
  #response: ServerResponse | undefined

  constructor(site: Site, request: FastifyRequest) {
    this.site = site
    this.request = request
    this.method = request.method
  }

  moveTo(endpoint: Endpoint, pathTexts: Readonly<Record<string, string>>): void {
    this.endpoint = endpoint
    this.pathTexts = pathTexts
    this.params = pathTexts
    this.query = NOTHING
  }

  get app(): AppServices {
    return this.site.app
  }

  get route(): RouteInfo | undefined {
    return this.endpoint?.info
  }

  get layouts(): readonly Layout[] {
    return this.endpoint?.layouts ?? []
  }

  get bodyLimit(): number {
    return this.endpoint?.bodyLimit ?? this.site.bodyLimit
  }

  get headers(): IncomingHttpHeaders {
    return this.request.raw.headers
  }

  get href(): string {
    const href = hrefOf(this.request.originalUrl)
    return this.site.base?.remove(href) ?? href
  }

  get path(): string {
    return pathOf(hrefOf(this.request.url))
  }

  get origin(): string {
    return originOf(this)
  }

  get isHttps(): boolean {
    return isHttps(this.request, this.site.host.publicUrlOf(this.siteName))
  }

  get siteName(): string | undefined {
    return this.site.host.siteAt(this.request.host)
  }

  get ip(): string {
    return ipOf(this.request)
  }

  get wantsJson(): boolean {
    return (this.endpoint ?? this).jsonErrors || acceptsJson(this.headers)
  }

  get searchParams(): URLSearchParams {
    return (this.used.searchParams ??= new URLSearchParams(this.href.match(/\?.*/s)?.[0]))
  }

  get body(): RequestBody {
    return (this.used.body ??= new RequestBody(this.request.raw, () => this.bodyLimit))
  }

  get id(): string {
    return (this.used.id ??= idFromProxy(this.request) ?? randomUUID())
  }

  get log(): Logger {
    const category = this.route?.module
    return loggerWith({ ...(category && { category }), requestId: this.id }, this.app.logger)
  }

  get nonce(): string {
    this.#markPersonal()
    return (this.used.nonce ??= randomToken(16))
  }

  get cookies(): RequestCookies {
    this.#markPersonal()
    return (this.used.cookies ??= new RequestCookies(this.headers.cookie, this.app, () => this.isHttps))
  }

  get t(): Translate {
    return this.translatorOf(this.route?.module)
  }

  translatorOf(module: string | undefined): Translate {
    const { t, within } = this.#locale.language
    return (module !== undefined && within.get(module)) || t
  }

  get locale(): string {
    return this.#locale.language.locale
  }

  get direction(): Direction {
    return this.#locale.language.direction
  }

  get languages(): readonly string[] {
    return this.site.languages.tags
  }

  get timeZone(): string {
    return this.#locale.timeZone
  }

  get format(): Format {
    return this.#locale.format
  }

  get #locale(): VisitorLocale {
    return (this.used.locale ??= new VisitorLocale(this))
  }

  get db(): Db {
    return (this.used.db ??= this.site.database.db(() => this.#actor(), this))
  }

  get cache(): Cache {
    return (this.used.cache ??= visitorsCache(this.site.host, this))
  }

  /** Says that what is being computed belongs to this one request, and so must not be cached. */
  #markPersonal(): void {
    this.site.host.cacheEngine.spoil()
  }

  get user(): Actor {
    return requiredUser(this)
  }

  async visitor(): Promise<Actor | null> {
    return await this.#actor()
  }

  #actor(): Awaitable<Actor | null> {
    const { used } = this
    return used.user === undefined ? (used.visitor ??= identify(this)) : used.user
  }

  session(): Promise<RequestSession> {
    this.#markPersonal()
    return (this.used.session ??= RequestSession.open(this, this.site.sessions))
  }

  flash(text: string, kind: FlashKind = 'success'): void {
    this.#flashes.add(text, kind)
  }

  flashes(): readonly Flash[] {
    return this.#flashes.take()
  }

  get #flashes(): FlashMessages {
    this.#markPersonal()
    return (this.used.flashes ??= new FlashMessages(this.cookies))
  }

  url(route: string, params?: PathValues, query?: QueryValues): string {
    return this.localPath(this.site.router.named(route, 'GET', this.route?.module).pattern.build(params, query))
  }

  absoluteUrl(path: string): string {
    return this.site.host.absoluteUrl(path, this.siteName)
  }

  menu(name = 'main', entries: readonly MenuEntry[] = []): Promise<MenuLink[]> {
    return visibleMenu(this, name, entries)
  }

  defer(callback: () => unknown): void {
    const isFirst = (this.used.deferred ??= []).push(callback) === 1
    if (isFirst && this.#response) this.sent(this.#response)
  }

  /** The reply is on its way. What was deferred runs when that ends, well or badly. */
  sent(response: ServerResponse): void {
    const { deferred } = this.used
    this.#response = response
    if (!deferred?.length) return
    const { aroundDeferred = (work) => work() } = this.used
    const run = () => aroundDeferred(() => runDeferred(deferred, this.log))
    this.site.host.track(finished(response).then(run, run))
  }

  localPath(path: string, language?: string): string {
    return this.site.languageUrls ? this.#locale.localPath(path, language) : path
  }

  asset(path: string): string {
    return this.site.staticFiles.addressOf(path)
  }

  setHeader(name: string, value: string): void {
    this.used.headers = { ...this.used.headers, [name.toLowerCase()]: value }
  }

  async html(view: Child, options?: HtmlOptions): Promise<Reply> {
    return htmlReply(this, view, options)
  }

  json(value: unknown, options?: ReplyOptions): Reply {
    return jsonReply(value, options)
  }

  text(text: string, options?: ReplyOptions): Reply {
    return new Reply(text, 'text/plain; charset=utf-8', options)
  }

  file(source: FileSource, options?: FileOptions): Promise<Reply> {
    return fileReply(this.request.raw, this.app.root, source, options)
  }

  redirect(to: string | URL, options?: RedirectOptions): Reply {
    return redirectReply(this, to, options)
  }

  forward(route: string, params?: PathValues): Promise<Reply> {
    return forward(this, route, params)
  }

  rerender({ status = 422 } = {}): Promise<Reply> {
    return rerender(this, status)
  }

  render(view: Child): Promise<string> {
    return renderFragment(this, view)
  }
}
