import { PurlinError } from '../../core/errors.ts'
import { command, usageError } from '../command.ts'
import type { FieldPlan } from '../generate/blueprint.ts'
import { readField } from '../generate/field-words.ts'
import { generate } from '../generate/generate.ts'
import { importLines } from '../generate/imports.ts'
import { readTables, table } from '../generate/tables-file.ts'
import { appFile, withApp } from '../load-app.ts'

function fieldOf(written: string): FieldPlan {
  const [name = '', ...description] = written.split(':')
  try {
    return readField(name, description.join(':'))
  } catch (error) {
    throw error instanceof PurlinError ? usageError(`In ${written}: ${error.message}`) : error
  }
}

export default command({
  details: `A field is name:kind, then what the kind takes, then any of optional, unique, index and secret, then default=VALUE.

  purlin generate product name:text:200 price:decimal:10,2 state:choice:draft,live:default=draft owner:ref:user --pages`,
  args: ['[NAME]', '[FIELD...]'],
  flags: {
    from: { value: 'FILE', help: 'Read the tables from an INI file' },
    pages: { help: 'Write a policy, pages and a test too' },
  },
  async run({ from, pages }, name, ...fields) {
    if ((from === undefined) === (name === undefined)) {
      throw usageError('"purlin generate" needs either a name and fields, or --from.', 'See "purlin generate --help".')
    }
    // Other frameworks want such a word first, and here it would become the name of the model.
    if (/^(?:model|scaffold|resource|migration)$/.test(name ?? '') && fields[0] && !fields[0].includes(':')) {
      throw usageError(
        `"purlin generate" takes the name of the model first, without "${name}".`,
        `Leave that word out. For a model that is called so, write its first field as ${fields[0]}:text.`,
      )
    }
    const plans = from === undefined ? [table(name ?? '', fields.map(fieldOf))] : readTables(from)
    const { files, paths, unlisted } = await withApp((app) => generate(app, plans, pages))
    console.log(files.map((file) => `Wrote ${file}`).join('\n'))
    console.log(
      unlisted.length === 0
        ? `Edited ${appFile()}`
        : `\nAdd these to the models and policies in ${appFile()}:\n\n${importLines('app.ts', unlisted)}`,
    )
    console.log(`\nNext: purlin migrate up${paths.length > 0 ? `, then open ${paths.join(', ')}` : ''}`)
  },
})
