import { compare, type Suite } from './comparison.ts'
import { findingsOf } from './processes.ts'
import type { RenderingRatios } from './render-tables.tsx'

/** Its rounds are short, so it takes more of them. */
const MORE_ROUNDS = 7

export const rendering: Suite = {
  name: 'Rendering',
  async run(rounds) {
    const { tsx, templates } = await findingsOf<RenderingRatios>('render-tables.tsx', {}, String(rounds * MORE_ROUNDS))
    return [
      compare('TSX against preact-render-to-string', tsx, { least: 1.5 }),
      compare('Tag templates against Eta', templates, { least: 0.9 }),
    ]
  },
}
