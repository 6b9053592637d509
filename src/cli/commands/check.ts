import { command } from '../command.ts'
import { withApp } from '../load-app.ts'

export default command({
  details: 'It looks at the settings, models, routes, migrations and databases, and writes to none of them.',
  flags: {
    production: { help: 'Also check the settings for production, whatever NODE_ENV says' },
    skip: { value: 'CODE', repeats: true, help: 'Leave out the findings with this code' },
    json: { help: 'Print JSON' },
  },
  run: ({ production, skip, json }) =>
    withApp(async (app) => {
      const findings = (await app.check({ production })).filter(({ code }) => !skip.includes(code))
      const { length } = findings
      const lines = findings.map(({ code, problem, fix }) => `[${code}] ${problem}\n  ${fix}\n\n`)
      const total = `Found ${length || 'no'} problem${length === 1 ? '' : 's'}.`
      console.log(json ? JSON.stringify(findings, null, 2) : lines.join('') + total)
      return length > 0 ? 1 : 0
    }),
})
