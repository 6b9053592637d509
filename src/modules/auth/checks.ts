import { type Check, type Finding, findingOf } from '../../app/check/finding.ts'
import { suggest } from '../../core/suggest.ts'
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

/** The profile page makes the row, so it must ask for all that a row needs. */
export const checkProfile: Check = (app) => {
  const { profile } = configOf(app)
  if (!profile) return []
  const { name: model, fields, relations } = app.db.describe(profile.model)
  const known = [...fields, ...relations].map(({ name }) => name)
  const asked = ['userId', ...profile.fields]
  const unknown = profile.fields.filter((name) => !known.includes(name))
  const needed = fields.filter(
    ({ name, writable, field: { kind, settings } }) =>
      !asked.includes(name) &&
      writable &&
      !settings.optional &&
      kind.name !== 'choices' &&
      settings.default === undefined &&
      !settings.code,
  )
  return [
    ...unknown.map((name) => ({
      code: 'unknown_field',
      problem: `The profile page asks for "${name}", but the model "${model}" has no such field.`,
      fix: suggest(name, known) ?? 'Remove it from profile.fields in auth().',
    })),
    ...needed.map(({ name }) => ({
      code: 'incomplete_profile',
      problem: `Nobody can save a first profile, because "${name}" is required and the page does not ask for it.`,
      fix: 'List it under profile.fields in auth(), make it optional, or give it a default.',
    })),
  ]
}

export const checkMail: Check = (app) => {
  const { passwordReset, registration } = configOf(app)
  const needsMail = passwordReset || registration !== 'closed'
  if (app.mode !== 'production' || !needsMail || app.env.SMTP_URL || app.options.mail?.transport) return []
  const fix = 'Set SMTP_URL and MAIL_FROM. Or give auth() passwordReset: false, and keep registration closed.'
  return [{ code: 'no_mail', problem: 'Links to register or to replace a password cannot be mailed.', fix }]
}
