import { existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { PurlinError } from '../../core/errors.ts'
import { command, usageError } from '../command.ts'
import { npm } from '../new/npm.ts'
import { dependencyOn } from '../new/source.ts'
import { writeStarter } from '../new/starter.ts'

export default command({
  details: 'Without --from, the app gets a copy of this very Purlin, in its vendor folder.',
  args: ['DIR'],
  flags: {
    from: { value: 'SPEC', help: 'Depend on Purlin from this tarball or git URL' },
    'no-install': { help: 'Write the files, and leave "npm install" for later' },
  },
  async run({ from, 'no-install': skipsInstall }, name = '') {
    const folder = resolve(name)
    const existed = existsSync(folder)
    if (existed && (!statSync(folder).isDirectory() || readdirSync(folder).some((entry) => entry !== '.git'))) {
      throw usageError(`${name} exists and is not an empty folder.`, 'Choose a new name.')
    }
    try {
      writeStarter(folder, await dependencyOn(from, folder))
    } catch (error) {
      rmSync(existed ? join(folder, 'vendor') : folder, { recursive: true, force: true })
      throw error
    }
    if (!skipsInstall) {
      console.log(`Wrote ${name}. Installing its packages…`)
      await npm(['install', '--include=dev', '--no-audit', '--no-fund'], folder).catch((cause: Error) => {
        throw new PurlinError('install_failed', cause.message, {
          fix: `\nThe app is written. Run "npm install" in ${name} to try again.`,
        })
      })
    }
    const steps = [
      `cd ${/^[\w./-]+$/.test(name) ? name : JSON.stringify(name)}`,
      ...(skipsInstall ? ['npm install'] : []),
    ]
    steps.push('npx purlin migrate up', 'npx purlin user create --admin', 'npm run dev')
    console.log(`\nYour app is ready. Next:\n\n${steps.map((step) => `  ${step}`).join('\n')}\n`)
  },
})
