import { writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { MACHINE } from '../stream-model.ts'
import { serving } from './serving.ts'

const { values } = parseArgs({
  options: {
    json: { type: 'string' },
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '9' },
  },
})
const isWanted = (name: string): boolean => new RegExp(values.only, 'i').test(name)

console.log(MACHINE)
const comparisons = await serving(Number(values.rounds), isWanted)
for (const { measure, ratio, spread, target, met } of comparisons) {
  const verdict = target ? `${met ? 'meets' : 'MISSES'} ${target}` : ''
  console.log(
    `${measure.padEnd(56)} ${ratio.toFixed(2).padStart(6)}  (${spread.map((end) => end.toFixed(2)).join('–')})  ${verdict}`,
  )
}
if (values.json) writeFileSync(values.json, `${JSON.stringify(comparisons, null, 2)}\n`)
