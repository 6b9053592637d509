import { type ChildProcess, fork } from 'node:child_process'
import { once } from 'node:events'
import { relative } from 'node:path'
import { watch } from 'chokidar'
import { stopRequested } from '../serve.ts'
import { HOPELESS } from './worker.ts'

/** Editors save in several steps. */
const SETTLE_MS = 60
const PATIENCE_MS = 2000
const WATCHED = /^(?:(?:app|config|migrations|public)[\\/].*[^~]|\.env|.*\.(?:[cm]?[jt]sx?|json|sql|html))$/
const IGNORED = /(?:^|[\\/])(?:node_modules|\.(?!env$)[^\\/]+)(?:[\\/]|$)|^(?:data|tests|vendor)(?:[\\/]|$)/

/** Runs the app in a child process, and replaces that whenever a file changes. Gives the exit code. */
export async function supervise(): Promise<number> {
  const root = process.cwd()
  let worker: ChildProcess | undefined
  let url = 'first'
  let restarts = Promise.resolve()
  let timer: NodeJS.Timeout | undefined
  let giveUp = (_code: number): void => {}
  const ended = new Promise<number>((resolve) => {
    giveUp = resolve
  })

  function start(): void {
    const child = fork(process.argv[1] as string, process.argv.slice(2), {
      env: { ...process.env, NODE_ENV: 'development', PURLIN_DEV_WORKER: url },
    })
    child.on('message', (served) => {
      url = String(served)
    })
    child.on('exit', (code) => {
      if (code === HOPELESS) giveUp(1)
      else if (code && child === worker) console.error('The app has stopped. It starts again when a file changes.')
    })
    worker = child
  }

  async function stop(): Promise<void> {
    const child = worker
    worker = undefined
    if (!child || child.exitCode !== null || child.signalCode !== null) return
    const impatience = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS)
    child.kill()
    await once(child, 'exit')
    clearTimeout(impatience)
  }

  const watcher = watch('.', {
    cwd: root,
    ignoreInitial: true,
    // It is asked with forward slashes, on Windows too.
    ignored: (path) => IGNORED.test(relative(root, path)),
  })
  watcher.on('error', (error) => console.error(`A file cannot be watched: ${String(error)}`))
  watcher.on('all', (_event, path) => {
    if (!WATCHED.test(path)) return
    clearTimeout(timer)
    timer = setTimeout(() => {
      console.log(`${path} changed.`)
      restarts = restarts.then(stop).then(start)
    }, SETTLE_MS)
  })
  await new Promise<void>((resolve) => watcher.once('ready', resolve))
  start()

  const code = await Promise.race([ended, stopRequested().then(() => 0)])
  clearTimeout(timer)
  await watcher.close()
  await restarts.then(stop)
  return code
}
