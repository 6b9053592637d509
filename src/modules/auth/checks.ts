import { type Check, type Finding, findingOf } from '../../app/check/finding.ts'
import { configOf } from './config.ts'

export const checkSources: Check = async (app) => {
  const findings: Finding[] = []
  for (const source of configOf(app).credentials) {
    try {
      await source.check?.(app)
    } catch (error) {
      findings.push(findingOf(error))
    }
  }
  return findings
}

export const checkMail: Check = (app) => {
  const { passwordReset, registration } = configOf(app)
  const needsMail = passwordReset || registration !== 'closed'
  if (app.mode !== 'production' || !needsMail || app.env.SMTP_URL || app.options.mail?.transport) return []
  const fix = 'Set SMTP_URL and MAIL_FROM. Or give auth() passwordReset: false, and keep registration closed.'
  return [{ code: 'no_mail', problem: 'Links to register or to replace a password cannot be mailed.', fix }]
}
