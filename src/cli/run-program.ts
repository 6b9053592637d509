import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { PurlinError } from '../core/errors.ts'
import type { ShellCommand } from '../sql/dialect.ts'

/** Hands the terminal to the first of the programs that is installed, and gives its exit code. */
export async function runProgram({ programs, args, env }: ShellCommand): Promise<number> {
  for (const program of programs) {
    const child = spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...env } })
    // The terminal sends Ctrl-C to both of us, and to a database's shell it means only "cancel this statement".
    const ignore = (): void => {}
    const passOn = (): boolean => child.kill()
    process.on('SIGINT', ignore).on('SIGTERM', passOn)
    try {
      const [code] = await once(child, 'exit')
      return code ?? 1
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error
    } finally {
      process.off('SIGINT', ignore).off('SIGTERM', passOn)
    }
  }
  throw new PurlinError('missing_program', `This needs the program ${programs.join(' or ')}, which was not found.`, {
    fix: "Install the database's client, or add its folder to PATH.",
  })
}
