import { buffer } from 'node:stream/consumers'
import { decodeText } from '../../core/decode-text.ts'
import { command, usageError } from '../command.ts'
import { withApp } from '../load-app.ts'
import { ask, isInteractive } from '../terminal.ts'

async function readPassword(): Promise<string> {
  if (!isInteractive()) {
    const [line] = decodeText(await buffer(process.stdin)).split(/\r?\n/)
    if (line) return line
    throw usageError('No password came on standard input.', 'Pipe one in, or run this in a terminal to be asked.')
  }
  const password = await ask('Password: ', { hidden: true })
  if (password === (await ask('Once more: ', { hidden: true }))) return password
  throw usageError('The two passwords differ.', 'Nothing was stored; try again.')
}

export default command({
  details: 'The password is asked for, or read from the first line of standard input.',
  flags: {
    email: { value: 'EMAIL', help: 'The address to sign in with' },
    name: { value: 'NAME', help: 'The name that others see. Default: the part before the @' },
    admin: { help: 'Give the user every permission' },
    permission: { value: 'NAME', repeats: true, help: 'Give the user this permission; may be repeated' },
  },
  run: ({ email: given, name, admin, permission }) =>
    withApp(async (app) => {
      const email = given ?? (isInteractive() ? await ask('Email: ') : undefined)
      if (!email) throw usageError('"purlin user create" needs --email.')
      await app.migrations.assertApplied()
      const user = await app.createUser({ email, name, admin, permissions: permission, password: await readPassword() })
      console.log(`Created ${admin ? 'the administrator' : 'the user'} ${user.email}.`)
    }),
})
