import type { App } from '../app/app.ts'
import { PurlinError } from '../core/errors.ts'
import type { FormValues } from './controls.ts'
import { BrowserCookies } from './cookie-jar.ts'
import { type FormChoice, submissionOf } from './submission.ts'

const MOST_REDIRECTS = 10

/** How a test client sends one request. */
export interface RequestOptions {
  /** They win over the client's own. `null` leaves one out. */
  readonly headers?: Readonly<Record<string, string | null>>
  /** Sent as a form would: URL-encoded, or as multipart if it has a `File`. A list repeats its name. */
  readonly form?: FormValues | URLSearchParams
  /** Sent as JSON. */
  readonly json?: unknown
  readonly body?: RequestInit['body']
  /** Follows redirects, and gives the last response. */
  readonly follow?: boolean
  /** The address that the request comes from. */
  readonly ip?: string
}

/** One visitor's browser, without the network: it keeps cookies, says where its writes come from, and fills in forms. */
export class TestClient {
  readonly cookies: BrowserCookies
  readonly #app: App
  /** A response's body can be read once, and the test may have done so before it submits a form from it. */
  readonly #copies = new WeakMap<Response, Uint8Array>()
  readonly #requests = new WeakMap<Response, { method: string; options: RequestOptions }>()
  #signIn: (() => Promise<Response>) | undefined
  #signedIn: Promise<void> | undefined

  /** @internal */
  constructor(app: App, signIn?: () => Promise<Response>) {
    this.cookies = new BrowserCookies(app.clock)
    this.#app = app
    this.#signIn = signIn
  }

  get(path: string, options?: RequestOptions): Promise<Response> {
    return this.request('GET', path, options)
  }

  post(path: string, options?: RequestOptions): Promise<Response> {
    return this.request('POST', path, options)
  }

  put(path: string, options?: RequestOptions): Promise<Response> {
    return this.request('PUT', path, options)
  }

  patch(path: string, options?: RequestOptions): Promise<Response> {
    return this.request('PATCH', path, options)
  }

  delete(path: string, options?: RequestOptions): Promise<Response> {
    return this.request('DELETE', path, options)
  }

  /** Sends a request with any method, and waits for the whole of its response. */
  async request(method: string, path: string, options: RequestOptions = {}): Promise<Response> {
    this.#signedIn ??= this.#signIn?.().then((response) => this.cookies.receive(response))
    await this.#signedIn

    const url = this.#urlOf(path)
    const { form, json, ip } = options
    const body = form ? formBody(form) : json === undefined ? options.body : JSON.stringify(json)
    const response = await this.#app.fetch(url, { method, headers: this.#headers(method, url, options), body, ip })
    this.cookies.receive(response)
    this.#copies.set(response, new Uint8Array(await response.clone().arrayBuffer()))
    this.#requests.set(response, { method, options })
    return options.follow ? this.follow(response) : response
  }

  /** Goes where a response redirects to, and on from there. It stops at a redirect to another site. */
  async follow(response: Response): Promise<Response> {
    let current = response
    for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
      const location = current.status >= 300 && current.status < 400 && current.headers.get('location')
      const next = location && new URL(location, current.url)
      if (!next || next.origin !== new URL(current.url).origin) return current
      const { method = 'GET', options = {} } = this.#requests.get(current) ?? {}
      // A browser keeps its language and address across a redirect, and after a 307 or a 308 its method and body too.
      current = await (current.status >= 307
        ? this.request(method, next.href, { ...options, follow: false })
        : this.get(next.href, { headers: options.headers, ip: options.ip }))
    }
    throw new PurlinError('redirect_loop', `${response.url} redirects more than ${MOST_REDIRECTS} times.`)
  }

  /**
   * Fills in a form on a page and sends it. Controls that `values` does not name keep what the page gave them.
   *
   * @example await client.submit('/tickets/new', { title: 'No sound' }, { follow: true })
   */
  async submit(
    page: string | Response,
    values: FormValues = {},
    { form, button, ...options }: FormChoice & Pick<RequestOptions, 'follow' | 'headers' | 'ip'> = {},
  ): Promise<Response> {
    const shown = typeof page === 'string' ? await this.get(page, { ...options, follow: true }) : page
    const html = new TextDecoder().decode(this.#copies.get(shown) ?? (await shown.clone().arrayBuffer()))
    const { method, url, entries } = submissionOf(html, shown.url, values, { form, button })
    const sending = { ...options, headers: { referer: shown.url, ...options.headers } }
    if (method === 'POST') return this.post(url.href, { ...sending, body: entries })
    url.search = String(entries)
    return this.get(url.href, sending)
  }

  get #origin(): string {
    return new URL(this.#app.publicUrl ?? 'http://localhost').origin
  }

  /** A test may give a path as the app writes it, or as a reply did, with the base path. */
  #urlOf(path: string): URL {
    const { basePath } = this.#app
    const url = new URL(path, this.#origin)
    if (path.startsWith('/') && !`${url.pathname}/`.startsWith(`${basePath}/`)) url.pathname = basePath + url.pathname
    return url
  }

  #headers(method: string, url: URL, options: RequestOptions): Headers {
    const headers = new Headers()
    const cookie = this.cookies.headerFor(url.pathname)
    if (cookie) headers.set('cookie', cookie)
    if (method !== 'GET' && method !== 'HEAD') headers.set('origin', url.origin)
    if (options.json !== undefined) headers.set('content-type', 'application/json')
    for (const [name, value] of Object.entries(options.headers ?? {})) {
      if (value === null) headers.delete(name)
      else headers.set(name, value)
    }
    return headers
  }
}

function formBody(form: FormValues | URLSearchParams): URLSearchParams | FormData {
  if (form instanceof URLSearchParams) return form
  const pairs = Object.entries(form).flatMap(([name, values]) =>
    [values ?? ''].flat().map((value) => [name, value instanceof File ? value : String(value)] as const),
  )
  const body = pairs.some(([, value]) => value instanceof File) ? new FormData() : new URLSearchParams()
  for (const [name, value] of pairs) body.append(name, value as string)
  return body
}
