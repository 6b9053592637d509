import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

export const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

export const SECRET = 'only for the benchmark '.repeat(2)

/** Starts a program of this folder in production mode, on the core that is kept for what is measured. */
export function startMeasured(file: string, variables: NodeJS.ProcessEnv = {}, ...args: string[]): ChildProcess {
  const env = {
    ...process.env,
    NODE_ENV: 'production',
    PURLIN_SECRET: SECRET,
    // Without the checkout's paths, "purlin" is the built package, as an app would have it.
    TSX_TSCONFIG_PATH: near('tsconfig.built.json'),
    ...variables,
  }
  const loader = file.endsWith('.js') ? [] : ['--import', 'tsx']
  return spawn('taskset', ['-c', '0', process.execPath, ...loader, near(file), ...args], {
    env,
    stdio: ['ignore', 'ignore', 2, 'ipc'],
  })
}

/** The first message of a process that `accepts` agrees to. */
export function messageFrom<T>(child: ChildProcess, accepts: (message: unknown) => boolean = () => true): Promise<T> {
  return new Promise((resolve, reject) => {
    child.on('message', (message) => accepts(message) && resolve(message as T))
    child.on('close', () => reject(new Error(`${child.spawnargs.join(' ')} ended without an answer.`)))
  })
}

export async function stop(child: ChildProcess): Promise<void> {
  if (child.kill('SIGKILL')) await once(child, 'exit')
}

/** Runs a program that measures something and sends its findings. */
export async function findingsOf<T>(file: string, variables?: NodeJS.ProcessEnv, ...args: string[]): Promise<T> {
  const child = startMeasured(file, variables, ...args)
  try {
    return await messageFrom<T>(child)
  } finally {
    await stop(child)
  }
}
