import type { Place } from '../../core/text-file.ts'

/** One place where the source has a text for people. */
export interface Found extends Place {
  readonly text: string
  readonly plural?: string | undefined
  readonly context?: string | undefined
  /** Whether it is not written out, but made from a name, as `Due date` is from `dueDate`. */
  readonly implied?: boolean
  /** A comment beside it that starts with `Translators:`. */
  readonly note?: string | undefined
}

export interface Findings {
  add(found: Found): void
  /** For a text that is meant to be translated and cannot be. */
  warn(place: Place, problem: string): void
}

/** Finds the messages in one kind of file. */
export interface Extractor {
  /** Tested on the file's path. */
  readonly files: RegExp
  extract(text: string, file: string, findings: Findings): void
}
