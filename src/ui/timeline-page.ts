import type { AnyEntry } from '../model/history/entry.ts'
import type { History } from '../model/history/history.ts'
import type { AnyModel } from '../model/model.ts'

const PAGE_SIZE = 25
const BATCH = 50
/** Which entries are shown is known only once they are read, so the search for them has to end somewhere. */
const MOST_BATCHES = 10

interface TimelinePage {
  readonly entries: readonly AnyEntry[]
  /** The id of the row's latest entry, on the first page. */
  readonly latest: number | undefined
  /** The `before` of the next page, if there is one. */
  readonly older: number | undefined
}

/** The entries that precede the id `before`, without the fields in `except` and the updates of nothing else. */
export async function timelinePage(
  history: History<AnyModel>,
  except: readonly string[],
  before: number | undefined,
): Promise<TimelinePage> {
  const found: AnyEntry[] = []
  let latest: number | undefined
  let next = before
  for (let batch = 0; batch < MOST_BATCHES && found.length <= PAGE_SIZE; batch++) {
    const stretch = await history.stretch(BATCH, next)
    if (before === undefined) latest ??= stretch.entries[0]?.id
    for (const entry of stretch.entries) {
      const fields = entry.fields.filter((name) => !except.includes(name))
      if (entry.action !== 'update' || fields.length > 0) found.push({ ...entry, fields })
    }
    next = stretch.next
    if (next === undefined) break
  }
  const entries = found.slice(0, PAGE_SIZE)
  return { entries, latest, older: found.length > PAGE_SIZE ? entries.at(-1)?.id : next }
}
