import { buffer } from 'node:stream/consumers'
import { decodeText } from '../core/decode-text.ts'
import { usageError } from './command.ts'
import { ask, isInteractive } from './terminal.ts'

export const PASSWORD_DETAILS = 'The password is asked for, or read from the first line of standard input.'

export async function readPassword(): Promise<string> {
  if (!isInteractive()) {
    const [line] = decodeText(await buffer(process.stdin)).split(/\r?\n/)
    if (line) return line
    throw usageError('No password came on standard input.', 'Pipe one in, or run this in a terminal to be asked.')
  }
  const password = await ask('Password: ', { hidden: true })
  if (password === (await ask('Once more: ', { hidden: true }))) return password
  throw usageError('The two passwords differ.', 'Nothing was stored; try again.')
}
