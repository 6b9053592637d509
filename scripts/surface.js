// Compares the public surface of the build with surface.txt. With --write, it records it there instead.
import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { describeSurface } from './surface/report.js'

const RECORD = 'surface.txt'

const { report, problems } = describeSurface('.')
if (process.argv.includes('--write')) writeFileSync(RECORD, report)
else {
  const { status, stdout } = spawnSync('git', ['diff', '--no-index', '--', RECORD, '-'], { input: report })
  const advice = 'If every program that worked still does, record it with: npm run surface -- --write'
  if (status !== 0) problems.push(`${stdout}\nThe public surface differs from ${RECORD}. ${advice}`)
}
console.log(problems.length > 0 ? problems.join('\n') : `The public surface is as ${RECORD} says.`)
process.exitCode = problems.length > 0 ? 1 : 0
