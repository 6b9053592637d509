import { createInterface } from 'node:readline/promises'
import { Writable } from 'node:stream'
import { usageError } from './command.ts'

/** Whether a person is there to answer questions. */
export function isInteractive(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true
}

/** Asks on the terminal. With `hidden`, the answer is not shown as it is typed. */
export async function ask(question: string, { hidden = false } = {}): Promise<string> {
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr
  const terminal = createInterface({ input: process.stdin, output, terminal: true })
  const ended = new Promise<never>((_, reject) =>
    terminal.once('close', () => reject(usageError('Stopped without an answer.'))),
  )
  if (hidden) process.stderr.write(question)
  try {
    return await Promise.race([terminal.question(question), ended])
  } finally {
    terminal.close()
    if (hidden) process.stderr.write('\n')
  }
}

/** Rows of cells, lined up. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widthOf = (at: number): number => Math.max(...rows.map((row) => row[at]?.length ?? 0))
  const widths = (rows[0] ?? []).map((_, at) => widthOf(at))
  return rows
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n')
}
