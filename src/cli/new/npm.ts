import { execFile } from 'node:child_process'
import { dirname, join } from 'node:path'
import { PurlinError } from '../../core/errors.ts'

/** On Windows npm is a batch file, which only a shell could run, and a shell would read the arguments as code. */
const [PROGRAM, ...LEADING]: [string, ...string[]] =
  process.platform === 'win32'
    ? [process.execPath, join(dirname(process.execPath), 'node_modules/npm/bin/npm-cli.js')]
    : ['npm']

/** Runs npm, and gives what it printed. */
export function npm(args: readonly string[], cwd: string): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(PROGRAM, [...LEADING, ...args], { cwd, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (error) reject(new PurlinError('npm_failed', `"npm ${args[0]}" failed:\n${stderr.trim() || error.message}`))
      else resolve(stdout)
    })
  })
}
