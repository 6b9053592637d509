import { existsSync, statSync } from 'node:fs'
import { mkdir, mkdtemp, open, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, join, parse, resolve } from 'node:path'
import { PurlinError } from '../../core/errors.ts'
import { command } from '../command.ts'
import { withApp } from '../load-app.ts'

const OWNER_ONLY = 0o600

function refusal(problem: string, fix: string, cause?: unknown): PurlinError {
  return new PurlinError('backup_failed', problem, { fix, cause })
}

function destination(typed: string, original: string, now: Date): string {
  const isFolder = /[/\\]$/.test(typed) || (existsSync(typed) && statSync(typed).isDirectory())
  const { name, ext } = parse(original)
  const file = isFolder
    ? resolve(typed, `${name}-${now.toISOString().replace(/[-:]|\.\d+/g, '')}${ext}`)
    : resolve(typed)
  // SQLite would take a journal of the same name for the copy's own, or the copy for a journal of the original.
  const taken = ['', '-wal', '-journal'].map((ending) => file + ending).find(existsSync)
  if (taken) throw refusal(`${taken} exists already.`, 'Give another name, or a folder.')
  if (file.replace(/-(?:wal|shm|journal)$/, '') !== original) return file
  throw refusal(`The database itself needs the name ${file}.`, 'Give another name, or a folder.')
}

async function flush(path: string): Promise<void> {
  const handle = await open(path)
  await handle.sync().finally(() => handle.close())
}

/** The file gets its name only once it is whole and on the disk, so that half a backup is never taken for one. */
async function writeWhole(file: string, fill: (draft: string) => Promise<void>): Promise<void> {
  await mkdir(dirname(file), { recursive: true })
  const folder = await mkdtemp(join(dirname(file), '.unfinished-'))
  const draft = join(folder, 'copy')
  try {
    await writeFile(draft, '', { mode: OWNER_ONLY })
    await fill(draft)
    await flush(draft)
    await rename(draft, file)
    if (process.platform !== 'win32') await flush(dirname(file))
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

export default command({
  details:
    'The app may go on running. PATH is a new file, or a folder in which the copy gets a name with the time. Uploads are not copied.',
  args: ['PATH'],
  flags: { connection: { value: 'NAME', help: 'The connection to copy. Default: main' } },
  run: ({ connection }, path) =>
    withApp(async (app) => {
      const { dialect, settings } = app.database.connections.get(connection)
      const { backUp, fileOf } = dialect
      if (!backUp || !fileOf) {
        const fix = "Use the server's own tool, such as pg_dump or mariadb-dump --single-transaction."
        throw refusal(`The database "${settings.name}" is not a file.`, fix)
      }
      const original = fileOf(settings)
      if (!existsSync(original))
        throw refusal(`There is no database at ${original}.`, 'Check DATABASE_URL, or run "purlin migrate up".')

      const file = destination(path, original, app.clock.now())
      await writeWhole(file, async (draft) => {
        const damage = await backUp(settings, draft)
        if (damage.length > 0) throw refusal(`The copy is damaged: ${damage.join('; ')}.`, 'Check the original.')
      }).catch((error: NodeJS.ErrnoException) => {
        if (!error.syscall) throw error
        throw refusal(`${file} cannot be written (${error.code}).`, 'Give a folder that you may write to.', error)
      })
      console.log(file)
    }),
})
