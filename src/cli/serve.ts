import type { App } from '../app/app.ts'
import type { ListenOptions } from '../app/listen.ts'
import { portSetting } from '../app/option-values.ts'
import { readEnvironment } from '../core/environment.ts'

export const LISTEN_FLAGS = {
  port: { value: 'NUMBER', help: 'The port to listen on. Default: PORT, or else 3000' },
  host: {
    value: 'ADDRESS',
    help: 'The address to listen on. Default: HOST, or else every one in production and loopback otherwise',
  },
} as const

export function listenOptions({ port, host }: { port: string | undefined; host: string | undefined }): ListenOptions {
  return { port: port === undefined ? undefined : portSetting({ PORT: port }), host }
}

export function assumeProduction(): void {
  process.env.NODE_ENV = readEnvironment('.').NODE_ENV || 'production'
}

/** Resolves at Ctrl-C, or when the process is asked to end. A second signal ends it at once. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop)
      resolve()
    }
    process.on('SIGINT', stop).on('SIGTERM', stop)
  })
}

export function announce({ mode, publicUrl }: Pick<App, 'mode' | 'publicUrl'>, url: string): void {
  const isElsewhere = publicUrl && new URL(publicUrl).href !== new URL(url).href
  console.log(`Serving at ${url}${isElsewhere ? ` for ${publicUrl}` : ''} in ${mode}.`)
}
