import { relative } from 'node:path'
import type { App } from '../../app/app.ts'
import { modelsOf } from '../../app/module.ts'
import type { MadeMigration } from '../../migrate/make/make.ts'
import { command } from '../command.ts'
import { lacksMigration, withApp } from '../load-app.ts'
import { FILL_FLAG, pairs, terminalPrompts } from './migrate-answers.ts'

/** A migration that was not written goes to standard output by itself, so that it can be piped into a file. */
function report({ name, file, source, steps, notes }: MadeMigration): void {
  if (file) console.log([`Wrote ${relative('.', file)}:`, ...steps.map((step) => `  ${step}`)].join('\n'))
  else {
    console.error(`${name}.ts would be:`)
    process.stdout.write(source)
  }
  for (const note of notes) console.error(note)
}

/** The app's migrations leave modules' tables alone, which would otherwise go unnoticed until a query fails. */
async function warnOfModules(app: App): Promise<void> {
  for (const { name: module } of app.modules.filter((one) => modelsOf(one).length > 0)) {
    if (await lacksMigration(app, module))
      console.error(`The module "${module}" lacks a migration. See it with: purlin migrate make --module ${module}`)
  }
}

export default command({
  details: 'It compares the models with what the migrations so far produce, and needs no database.',
  args: ['[NAME]'],
  flags: {
    rename: {
      value: 'OLD=NEW',
      repeats: true,
      help: 'A table or column was renamed: ticket=issue, contact.phone=mobile',
    },
    drop: { value: 'NAME', repeats: true, help: 'A table or column is gone, and was not renamed' },
    fill: FILL_FLAG,
    data: { help: 'Write an empty data step instead' },
    adopt: { help: 'Take over the existing tables of new models, instead of making them' },
    module: { value: 'NAME', help: "Print the migration that a module lacks, instead of the app's" },
    folder: { value: 'DIR', help: 'Write into this folder' },
    'dry-run': { help: 'Print the migration, and write nothing' },
    check: { help: 'Like --dry-run, but fail if a migration is missing' },
  },
  run: ({ rename, drop, fill, data, adopt, module, folder, 'dry-run': dryRun, check }, name) =>
    withApp(async (app) => {
      const answers = { rename: pairs('rename', rename), drop, fill: pairs('fill', fill), prompts: terminalPrompts() }
      const made = await app.migrations.make({ ...answers, name, data, adopt, module, folder, dryRun: dryRun || check })
      made.forEach(report)
      if (made.length === 0) console.log('The migrations match the models.')
      if (module === undefined) await warnOfModules(app)
      return check && made.length > 0 ? 1 : 0
    }),
})
