import { PurlinError } from '../../core/errors.ts'
import type { PathValues, QueryValues, UrlValue } from '../../core/url-values.ts'

/** The names of the `:one` and `*many` segments in a path. */
export type ParamNames<Path extends string> = Path extends `${infer First}/${infer Rest}`
  ? ParamNames<First> | ParamNames<Rest>
  : Path extends `${':' | '*'}${infer Name}`
    ? Name
    : never

interface Segment {
  readonly kind: 'fixed' | 'one' | 'rest'
  /** The segment itself, or the parameter's name. */
  readonly text: string
}

/** A path such as `/tickets/:id` or `/docs/*page`. */
export class PathPattern {
  readonly text: string
  /** The path for Fastify. Parameters are numbered, so that patterns which match the same URLs are equal. */
  readonly shape: string
  /** Each parameter's name, with its key in what Fastify matched. */
  readonly params: readonly { readonly name: string; readonly key: string }[]
  readonly #segments: readonly Segment[]

  constructor(path: string) {
    this.text = joinPaths(path)
    this.#segments = parse(this.text)
    const keyed = this.#segments.map(({ kind, text }, at) => ({
      kind,
      name: text,
      key: kind === 'rest' ? '*' : `p${at}`,
    }))
    this.shape = `/${keyed.map(({ kind, name, key }) => ({ fixed: name, one: `:${key}`, rest: key })[kind]).join('/')}`
    this.params = keyed.filter(({ kind }) => kind !== 'fixed')
  }

  matches(path: string): boolean {
    const parts = path.split('/').filter(Boolean)
    const takesRest = this.#segments.at(-1)?.kind === 'rest'
    if (takesRest ? parts.length < this.#segments.length : parts.length !== this.#segments.length) return false
    return this.#segments.every(({ kind, text }, at) => kind !== 'fixed' || text === parts[at])
  }

  /** The text of one parameter. */
  valueIn(values: PathValues, name: string): string {
    const value = (values as Record<string, unknown>)[name]
    if (!isUrlValue(value) || value === '') {
      throw new PurlinError('missing_param', `The path ${this.text} needs a value for "${name}".`, {
        fix: `Pass it like { ${name}: 7 }.`,
      })
    }
    return asText(value)
  }

  build(values: PathValues = {}, query?: QueryValues): string {
    const parts = this.#segments.flatMap(({ kind, text }) => {
      if (kind === 'fixed') return encodeURI(text)
      const value = this.valueIn(values, text)
      return (kind === 'rest' ? value.split('/').filter(Boolean) : [value]).map(encodeURIComponent)
    })
    const search = query ? String(toSearchParams(query)) : ''
    return `/${parts.join('/')}${search && `?${search}`}`
  }
}

export function joinPaths(...paths: string[]): string {
  return `/${paths.flatMap((path) => path.split('/').filter(Boolean)).join('/')}`
}

function parse(path: string): Segment[] {
  const parts = path.split('/').filter(Boolean)
  const refuse = (cause: string) =>
    new PurlinError('invalid_path', `The path ${path} ${cause}.`, { fix: 'Write it like /tickets/:id or /docs/*page.' })
  const names = new Set<string>()
  return parts.map((part, at) => {
    const [, sign, name] = part.match(/^([:*])([a-z]\w*)$/i) ?? []
    if (name === undefined) {
      if (/[:*?#%[\]{}]/.test(part)) throw refuse(`has "${part}", which is neither plain text nor a whole parameter`)
      return { kind: 'fixed', text: part }
    }
    if (names.has(name)) throw refuse(`uses the name "${name}" twice`)
    if (sign === '*' && at < parts.length - 1) throw refuse(`goes on after *${name}, which takes all the rest`)
    names.add(name)
    return { kind: sign === '*' ? 'rest' : 'one', text: name }
  })
}

export function toSearchParams(query: QueryValues): URLSearchParams {
  if (query instanceof URLSearchParams) return query
  const search = new URLSearchParams()
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat()) if (isUrlValue(value)) search.append(name, asText(value))
  }
  return search
}

function isUrlValue(value: unknown): value is UrlValue {
  return value instanceof Date || ['string', 'number', 'bigint', 'boolean'].includes(typeof value)
}

function asText(value: UrlValue): string {
  return value instanceof Date ? value.toISOString() : String(value)
}
