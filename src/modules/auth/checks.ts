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

/** The profile page makes the row, so it must ask for all that a row needs. */
export const checkProfile: Check = (app) => {
  const { profile } = configOf(app)
  if (!profile) return []
  const table = app.database.schema.table(profile.model)
  const asked = ['userId', ...profile.fields]
  const unknown = profile.fields.filter((name) => !table.find(name) && !table.relations.has(name))
  const needed = table.stored.filter(
    ({ name, field, kind, nullable, managed }) =>
      !asked.includes(name) &&
      !nullable &&
      !managed &&
      kind.name !== 'choices' &&
      field.settings.default === undefined &&
      !field.settings.code,
  )
  return [
    ...unknown.map((name) =>
      findingOf(
        table.unknownField(
          name,
          table.columns.map((column) => column.name),
        ),
      ),
    ),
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
