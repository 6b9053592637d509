import { command, usageError } from '../command.ts'
import { withApp } from '../load-app.ts'
import { PASSWORD_DETAILS, readPassword } from '../read-password.ts'

export default command({
  details: PASSWORD_DETAILS,
  run: () =>
    withApp(async ({ accounts }) => {
      if (!accounts.hashPassword) throw usageError("The module that keeps this app's users makes no hashes.")
      console.log(await accounts.hashPassword(await readPassword()))
    }),
})
