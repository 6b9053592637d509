// Compares the public surface of the build with surface.txt. With --write, it records it there instead.
import { readFileSync, writeFileSync } from 'node:fs'
import { createPatch } from 'diff'
import { describeSurface } from './surface/report.js'

const RECORD = 'surface.txt'

const { report, problems } = describeSurface('.')
if (process.argv.includes('--write')) writeFileSync(RECORD, report)
else {
  // A checkout on Windows may have other line ends.
  const recorded = readFileSync(RECORD, 'utf8').replaceAll('\r\n', '\n')
  const advice = 'If every program that worked still does, record it with: npm run surface -- --write'
  if (recorded !== report)
    problems.push(`${createPatch(RECORD, recorded, report)}\nThe public surface differs from ${RECORD}. ${advice}`)
}
console.log(problems.length > 0 ? problems.join('\n') : `The public surface is as ${RECORD} says.`)
process.exitCode = problems.length > 0 ? 1 : 0
