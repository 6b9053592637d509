import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { command, usageError } from '../command.ts'
import { withApp } from '../load-app.ts'

export default command({
  details: "The script can import app.ts. The app is closed when the script's top level ends, so await its work there.",
  args: ['FILE', '[ARGS...]'],
  passesOn: true,
  async run(_flags, file = '', ...args) {
    const path = resolve(file)
    if (!statSync(path, { throwIfNoEntry: false })?.isFile())
      throw usageError(`There is no file ${file}.`, 'Check its path.')
    process.argv = [process.execPath, path, ...args]
    const failure = await withApp(() =>
      import(pathToFileURL(path).href).then(
        () => undefined,
        (error: unknown) => ({ error }),
      ),
    )
    if (!failure) return
    // With its stack even if it is Purlin's own, since that says where in the script it happened.
    console.error(failure.error)
    // A script that has failed never gets to close what it opened, which would keep the process alive.
    await Promise.all([process.stdout, process.stderr].map((out) => new Promise((done) => out.write('', done))))
    process.exit(1)
  },
})
