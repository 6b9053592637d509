import { PurlinError } from '../../core/errors.ts'
import { fileError, lineFinder, type Place, placeName } from '../../core/text-file.ts'

/** The text of a template, and the mistakes that have been found in it. */
export class Source {
  readonly file: string
  readonly text: string
  readonly #found: { readonly at: number; readonly error: PurlinError }[] = []
  #lineOf: ((offset: number) => number) | undefined

  constructor(file: string, text: string) {
    this.file = file
    this.text = text.replace(/\r\n?/g, '\n')
  }

  /** In the order of the text. */
  get mistakes(): PurlinError[] {
    return this.#found.toSorted((a, b) => a.at - b.at).map(({ error }) => error)
  }

  placeOf(at: number): Place {
    this.#lineOf ??= lineFinder(this.text)
    const lineStart = at === 0 ? 0 : this.text.lastIndexOf('\n', at - 1) + 1
    return { file: this.file, line: this.#lineOf(at), column: at - lineStart + 1 }
  }

  report(at: number, problem: string, fix?: string): void {
    this.#found.push({ at, error: fileError(this.placeOf(at), problem, fix) })
  }

  /** What `work` gives. If it throws an error of Purlin's own, that is reported. */
  attempt<T>(at: number, work: () => T): T | undefined {
    try {
      return work()
    } catch (error) {
      if (!(error instanceof PurlinError)) throw error
      if (error.code === 'invalid_file') this.#found.push({ at, error })
      else this.report(at, error.fix ? error.message.slice(0, -error.fix.length - 1) : error.message, error.fix)
      return undefined
    }
  }

  /** An error for something that goes wrong while the template renders. */
  failure(at: number, problem: string, fix?: string, cause?: unknown): PurlinError {
    return new PurlinError('template_failed', `${placeName(this.placeOf(at))}: ${problem}`, { fix, cause })
  }
}
