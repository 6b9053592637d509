import { PurlinError } from '../../core/errors.ts'
import { inEnglish, type Message } from '../../core/message.ts'
import type { WorkContext } from '../../work/context.ts'

export function invalidReport(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_report', problem, { fix })
}

/** The filters ask for more than can be shown. The page says so, and keeps its form. */
export class TooLarge extends PurlinError<'report_too_large'> {
  declare readonly brief: Message

  constructor(brief: Message) {
    super('report_too_large', inEnglish(brief), { status: 422, brief })
  }

  /** Its limits are written as the reader writes numbers. */
  textFor({ t, format }: WorkContext): string {
    const limits = Object.entries(this.brief.values ?? {}).map(([name, most]) => [name, format.number(Number(most))])
    return t({ ...this.brief, values: Object.fromEntries(limits) })
  }
}
