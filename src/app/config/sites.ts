import { PurlinError } from '../../core/errors.ts'
import { SiteConfig } from './built-in.ts'
import type { Configuration } from './configuration.ts'

function plainHost(host: string): string {
  const plain = host.toLowerCase().replace(/\.(?=:|$)/, '')
  return URL.canParse(`http://${plain}`) ? new URL(`http://${plain}`).host : plain
}

/** The host names that one app serves with configuration of their own. */
export class Sites {
  readonly #byHost = new Map<string, string>()
  readonly #origins = new Map<string | undefined, string>()

  constructor(configuration: Configuration) {
    for (const site of configuration.sites) {
      const { url, aliases } = configuration.valuesOf(SiteConfig, site)
      this.#origins.set(site, new URL(url).origin)
      for (const host of [new URL(url).host, ...aliases].map(plainHost)) {
        const other = this.#byHost.get(host) ?? site
        if (other !== site) {
          const problem = `The sites "${other}" and "${site}" both have the host ${host}.`
          throw new PurlinError('invalid_setting', problem, { fix: 'Take it from one.' })
        }
        this.#byHost.set(host, site)
      }
    }
  }

  /** A host that is listed without a port matches on any. */
  at(header: string): string | undefined {
    if (this.#byHost.size === 0) return undefined
    const host = plainHost(header)
    return this.#byHost.get(host) ?? this.#byHost.get(host.replace(/:\d+$/, ''))
  }

  originOf(site: string | undefined): string | undefined {
    return this.#origins.get(site)
  }
}
