import { writeFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { MACHINE } from '../stream-model.ts'
import type { Comparison } from './comparison.ts'
import { rendering } from './rendering.ts'
import { scale } from './scale.ts'
import { serving } from './serving.ts'
import { starting } from './starting.ts'
import { typeChecking } from './type-checking.ts'

const { values } = parseArgs({
  options: {
    json: { type: 'string' },
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '11' },
  },
})
const suites = [...serving, rendering, ...scale, starting, typeChecking].filter(({ name }) =>
  new RegExp(values.only, 'i').test(name),
)
const rounds = Number(values.rounds)
if (suites.length === 0) throw new Error(`No comparison's name matches "${values.only}".`)
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a whole number above zero.')

console.log(MACHINE)
const comparisons: Comparison[] = []
for (const suite of suites) comparisons.push(...(await suite.run(rounds)))
for (const { measure, ratio, spread, target, met } of comparisons) {
  const verdict = target ? `${met ? 'meets' : 'MISSES'} ${target}` : ''
  console.log(
    `${measure.padEnd(56)} ${ratio.toFixed(2).padStart(6)}  (${spread.map((end) => end.toFixed(2)).join('–')})  ${verdict}`,
  )
}
if (values.json) writeFileSync(values.json, `${JSON.stringify(comparisons, null, 2)}\n`)
