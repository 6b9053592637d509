import { command, usageError } from '../command.ts'
import { withApp } from '../load-app.ts'
import { PASSWORD_DETAILS, readPassword } from '../read-password.ts'
import { ask, isInteractive } from '../terminal.ts'

export default command({
  details: PASSWORD_DETAILS,
  flags: {
    email: { value: 'EMAIL', help: 'The address to sign in with' },
    name: { value: 'NAME', help: 'The name that others see. Default: the part before the @' },
    username: { value: 'NAME', help: 'A name to sign in with, beside the address' },
    role: { value: 'NAME', repeats: true, help: 'Give the user this role' },
    admin: { help: 'Give the user every permission' },
    permission: { value: 'NAME', repeats: true, help: 'Give the user this permission' },
  },
  run: ({ email: given, name, username, admin, role, permission }) =>
    withApp(async (app) => {
      const email = given ?? (isInteractive() ? await ask('Email: ') : undefined)
      if (!email) throw usageError('"purlin user create" needs --email.')
      await app.migrations.assertApplied()
      const user = await app.createUser({
        email,
        name,
        username,
        admin,
        roles: role,
        permissions: permission,
        password: await readPassword(),
      })
      console.log(`Created ${admin ? 'the administrator' : 'the user'} ${user.email}.`)
    }),
})
