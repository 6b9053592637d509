import { readdirSync, statSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileError, type Place, readTextFile } from '../../core/text-file.ts'
import { keyOf } from '../../i18n/catalogues/catalogue.ts'
import type { Found } from './extractor.ts'
import { EXTRACTORS } from './extractors.ts'

/** One message, with all that the source says about it. */
export interface SourceMessage {
  readonly text: string
  readonly plural?: string | undefined
  readonly context?: string | undefined
  /** Without lines, which would change the catalogues with every edit. */
  readonly files: readonly string[]
  readonly notes: readonly string[]
}

/** By `keyOf`, in the order of the source. */
export type Messages = ReadonlyMap<string, SourceMessage>

const PASSED_OVER = /^(?:\..*|node_modules|.*\.(?:test|spec)\.\w+)$/

function filesIn(path: string): string[] {
  const facts = statSync(path, { throwIfNoEntry: false })
  if (!facts?.isDirectory()) return facts ? [path] : []
  const names = readdirSync(path).filter((name) => !PASSED_OVER.test(name))
  return names.sort().flatMap((name) => filesIn(join(path, name)))
}

function shownName(path: string): string {
  return relative('.', path).replaceAll('\\', '/')
}

/** The messages in files and folders. Labels that are made from names are taken only from `namesIn`. */
export function findMessages(paths: readonly string[], namesIn = paths): { messages: Messages; warnings: string[] } {
  const withNames = new Set(namesIn.flatMap(filesIn).map(shownName))
  const messages = new Map<string, SourceMessage>()
  const warnings: string[] = []
  const warn = (place: Place, problem: string) => warnings.push(fileError(place, problem).message)

  function add(found: Found): void {
    const { text, context, file, note } = found
    if (found.implied && !withNames.has(file)) return
    const known = messages.get(keyOf(text, context))
    const plural = known?.plural ?? found.plural
    if (found.plural !== undefined && found.plural !== plural) {
      warn(found, `"${text}" has the plural "${plural}" elsewhere. Use that, or give this one a context.`)
    }
    const files = [...new Set(known?.files).add(file)]
    const notes = [...new Set([...(known?.notes ?? []), ...(note ? [note] : [])])]
    messages.set(keyOf(text, context), { text, plural, context, files, notes })
  }

  for (const path of new Set(paths.flatMap(filesIn))) {
    const file = shownName(path)
    for (const { files, extract } of EXTRACTORS) {
      if (files.test(file)) extract(readTextFile(path, file), file, { add, warn })
    }
  }
  return { messages, warnings }
}
