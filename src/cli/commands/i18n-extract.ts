import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { isKnownLanguage, tagNamed } from '../../i18n/tags.ts'
import { command, usageError } from '../command.ts'
import { findMessages } from '../i18n/messages.ts'
import { planUpdates, type Update } from '../i18n/update.ts'
import { appFile } from '../load-app.ts'

const MOST_LISTED = 10

export default command({
  details: 'Each LANGUAGE, such as de or pt-BR, gets a new .po file unless it has a catalogue.',
  args: ['[LANGUAGE...]'],
  flags: {
    from: { help: 'A file or folder to search. Default: app.ts and app', value: 'PATH', repeats: true },
    'names-in': { help: 'Make labels from the names of fields only here', value: 'PATH', repeats: true },
    to: { help: 'The folder of the catalogues. Default: app/locales', value: 'DIR' },
    purlin: { help: "Add Purlin's own messages, for a language that it does not come in" },
    check: { help: 'Write nothing, and fail if a catalogue is out of date or has a wrong {gap}' },
    complete: { help: 'Also fail if a message is untranslated' },
  },
  async run({ from, 'names-in': namesIn, to = 'app/locales', purlin, check, complete }, ...languages) {
    const absent = [...from, ...namesIn].find((path) => !existsSync(path))
    if (absent) throw usageError(`There is no file or folder ${absent}.`, 'Check its path.')
    const start = languages.map(languageNamed)
    const { messages, warnings } = findMessages(
      from.length > 0 ? from : [appFile(), 'app'],
      namesIn.length > 0 ? namesIn : undefined,
    )
    const updates = planUpdates(to, messages, { start, purlin })
    if (updates.length === 0) {
      throw usageError(`${to} has no catalogue.`, 'Name the languages to start, as in "purlin i18n extract de fr".')
    }
    for (const warning of warnings) console.error(warning)
    for (const update of updates) {
      if (!check) write(update)
      report(update, check)
    }
    const fails = ({ text, mistakes, untranslated }: Update): boolean =>
      (check && text !== undefined) ||
      ((check || complete) && mistakes.length > 0) ||
      (complete && untranslated.length > 0)
    return updates.some(fails) ? 1 : 0
  },
})

function languageNamed(written: string): string {
  const tag = tagNamed(written)
  if (tag && isKnownLanguage(tag)) return tag
  throw usageError(`"${written}" is not a language tag.`, 'Write it like de or pt-BR.')
}

/** Through a second file, so that a full disk does not cost the translations. */
function write({ path, text }: Update): void {
  if (text === undefined) return
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(`${path}.new`, text)
  renameSync(`${path}.new`, path)
}

function report({ shown, text, added, borrowed, untranslated, mistakes }: Update, check: boolean): void {
  const state = text === undefined ? 'up to date' : check ? 'out of date' : 'written'
  console.log(`${shown}: ${state}, ${added.length} new, ${untranslated.length} untranslated`)
  for (const message of untranslated.slice(0, MOST_LISTED)) console.log(`  ${JSON.stringify(message)}`)
  if (untranslated.length > MOST_LISTED) console.log(`  and ${untranslated.length - MOST_LISTED} more`)
  if (!check && borrowed.length > 0) {
    console.log(`${shown}: these got Purlin's own translations. Check that they fit:`)
    for (const pair of borrowed) console.log(`  ${pair.map((one) => JSON.stringify(one)).join(' = ')}`)
  }
  for (const mistake of mistakes) console.error(`${shown}: ${mistake}`)
}
