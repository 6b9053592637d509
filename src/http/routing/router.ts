import { type Attempt, stopAtFailure } from '../../core/attempt.ts'
import { PurlinError } from '../../core/errors.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { suggest } from '../../core/suggest.ts'
import type { Filter } from '../filter.ts'
import { type Endpoint, endpointsOf, filtersIn, type RouteInfo, type RouteTable } from './endpoint.ts'
import { METHODS, type Page, type Scope } from './page.ts'
import { RESOURCE_ACTIONS } from './resource.ts'

/** The endpoints that share a URL, by method. */
export type Methods = ReadonlyMap<string, Endpoint>

/** Knows every endpoint, by the shape of its path and by name. Matching URLs is left to Fastify. */
export class Router {
  readonly byShape = new Map<string, Map<string, Endpoint>>()
  /** By name, and by path pattern. */
  readonly #byName = new Map<string, [Endpoint, ...Endpoint[]]>()
  readonly #places = new Map<Filter, string>()

  /** `scopes` stand around every table. `replacements` are by name or by path. */
  constructor(
    tables: readonly RouteTable[],
    scopes: readonly Scope[],
    replacements: ReadonlyMap<string, Page>,
    attempt: Attempt = stopAtFailure,
  ) {
    const replacementOf = (name: string | undefined, path: string) =>
      replacements.get(name ?? path) ?? replacements.get(path)
    for (const table of tables) {
      for (const endpoint of endpointsOf(table, scopes, replacementOf)) attempt(() => this.#add(endpoint))
    }
    for (const name of replacements.keys()) attempt(() => this.named(name))
    const filters = [
      ...scopes.flatMap((scope) => scope.filters ?? []),
      ...tables.flatMap(({ routes }) => filtersIn(routes)),
    ]
    for (const filter of filters) attempt(() => this.#check(filter))
  }

  list(): RouteInfo[] {
    const routes = [...this.byShape.values()].flatMap((methods) => [...methods.values()].map(({ info }) => info))
    return routes.sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)))
  }

  /** A route's endpoint for `method`, or else for GET, or else its first. A leading dot stands for `module`. */
  named(given: string, method = 'GET', module?: string): Endpoint {
    const name = module !== undefined && given.startsWith('.') ? module + given : given
    const endpoints = this.#byName.get(name)
    if (!endpoints) {
      throw new PurlinError('unknown_route', `No route has the name or the path "${name}".`, {
        fix: suggest(name, this.#byName.keys()),
      })
    }
    const answering = (wanted: string) => endpoints.find(({ info }) => info.method === wanted)
    return answering(method) ?? answering('GET') ?? endpoints[0]
  }

  /** The GET endpoint that a link on this site leads to. */
  pageAt(href: string): Endpoint | undefined {
    const path = /^\/(?!\/)[^?#]*/.exec(href)?.[0]
    if (path === undefined) return undefined
    const exact = this.byShape.get(path)?.get('GET')
    if (exact) return exact
    const pages = [...this.byShape.values()].flatMap((methods) => methods.get('GET') ?? [])
    // As in matching a request: fixed text first, then a parameter, then a catch-all.
    const rank = ({ pattern }: Endpoint) =>
      pattern.shape.replace(/[^/]+/g, (part) => String(':*'.indexOf(part.charAt(0)) + 1))
    return pages.filter(({ pattern }) => pattern.matches(path)).sort((a, b) => (rank(a) < rank(b) ? -1 : 1))[0]
  }

  /** Where a filter is first used. */
  placeOf(filter: Filter): string | undefined {
    return this.#places.get(filter)
  }

  /** The GET endpoint that shows the form which `endpoint` receives. */
  formOf({ formPath, pattern }: Endpoint): Endpoint | undefined {
    const endpoints = [formPath, pattern.text].flatMap((path) => this.#byName.get(path) ?? [])
    return endpoints.find(({ info }) => info.method === 'GET')
  }

  #add(endpoint: Endpoint): void {
    const { info, pattern } = endpoint
    const methods = this.byShape.get(pattern.shape) ?? new Map<string, Endpoint>()
    const rival = methods.get(info.method)
    if (rival) throw clash(rival.info, info, 'answer the same URLs', 'Remove or move one of them.')
    this.byShape.set(pattern.shape, methods.set(info.method, endpoint))
    for (const [at, filter] of endpoint.filters.entries())
      if (!this.#places.has(filter)) this.#places.set(filter, `${info.method} ${info.path} ${at}`)

    for (const name of info.name ? [info.path, info.name] : [info.path]) {
      const namesakes = this.#byName.get(name)
      if (!namesakes) this.#byName.set(name, [endpoint])
      else if (namesakes[0].info.path === info.path) namesakes.push(endpoint)
      else throw clash(namesakes[0].info, info, `are both named "${name}"`, 'Give one of them another name.')
    }
  }

  /** A slip in `only` would switch a filter off without a sign. */
  #check(filter: Filter): void {
    refuseUnknownOptions('A filter', filter, ['name', 'before', 'after', 'only', 'except'])
    if (typeof (filter.before ?? filter.after) !== 'function') {
      throw new PurlinError(
        'invalid_filter',
        'A filter has neither a before nor an after function, so it would never run.',
        {
          fix: 'Write it like filter({ before: (ctx) => … }). If a function makes the filter, call it.',
        },
      )
    }
    const named = [...(filter.only ?? []), ...(filter.except ?? [])]
    if (named.length === 0) return
    const known = [...METHODS, ...RESOURCE_ACTIONS, ...this.list().flatMap(({ name }) => name ?? [])]
    const unknown = named.find((name) => !known.includes(name))
    if (unknown === undefined) return
    throw new PurlinError('unknown_action', `A filter names "${unknown}", which is no method, action or route name.`, {
      fix: suggest(unknown, known),
    })
  }
}

function clash(first: RouteInfo, second: RouteInfo, cause: string, fix: string): PurlinError {
  const describe = ({ method, path, source }: RouteInfo) => `${method} ${path} (${source})`
  return new PurlinError('duplicate_route', `${describe(first)} and ${describe(second)} ${cause}.`, { fix })
}
