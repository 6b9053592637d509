import { PurlinError } from '../../core/errors.ts'
import { senderChecks } from '../../mail/senders.ts'
import { noTransport } from '../../mail/smtp.ts'
import { Connections } from '../../sql/connections.ts'
import { connectionsOf } from '../connections.ts'
import { portSetting, proxySetting, requestTimeoutSetting } from '../option-values.ts'
import { assertRedisConfigured } from '../redis.ts'
import type { Runtime } from '../runtime.ts'
import { ErrorsConfig } from './built-in.ts'

const SILENT = { debug() {}, info() {}, warn() {}, error() {} }

/** Everything that is wrong with the environment and the configuration, each thing once. */
export async function configurationErrors(runtime: Runtime): Promise<unknown[]> {
  const { app } = runtime
  const { options, env, mode, root } = app
  const errors: unknown[] = []
  async function attempt(part: () => unknown): Promise<void> {
    try {
      await part()
    } catch (error) {
      errors.push(error)
    }
  }

  await attempt(() => app.logger)
  await attempt(() => app.publicUrl)
  await attempt(() => portSetting(env))
  await attempt(() => proxySetting(options.trustProxy, env))
  await attempt(() => requestTimeoutSetting(options.requestTimeout))
  // A secret that will not do should stop the start, not the first visitor who gets a cookie.
  if (mode === 'production' || options.secret || env.PURLIN_SECRET) await attempt(() => app.keyring)
  const { dialects } = options
  await attempt(
    () => new Connections({ connections: connectionsOf(options, root, env), dialects, root, logger: SILENT }),
  )
  await attempt(() => runtime.mailTransport)
  for (const check of senderChecks(runtime.mailOptions)) await attempt(check)
  await attempt(async () => {
    const problems = await runtime.configuration.problems()
    errors.push(...problems)
    if (problems.length > 0) return
    await attempt(() => runtime.sites)
    await attempt(() => assertRedisConfigured(runtime))
    if (mode === 'production' && env.SMTP_URL && !options.mail?.senders) requireSender(runtime)
    if (mode === 'production') requireErrorMail(runtime)
  })
  return [...new Map(errors.map((error) => [String(error), error])).values()]
}

function requireSender(runtime: Runtime): void {
  const { sites } = runtime.configuration
  if ((sites.length > 0 ? sites : [undefined]).every((site) => runtime.senderOf(site).from)) return
  throw new PurlinError('missing_setting', 'SMTP_URL is set, but mail has no sender.', {
    fix: 'Set MAIL_FROM, like "Shop <shop@example.com>".',
  })
}

/** Otherwise the first that anyone would hear of it is the error that was not mailed. */
function requireErrorMail(runtime: Runtime): void {
  if (runtime.configuration.valuesOf(ErrorsConfig).mailTo.length === 0) return
  if (runtime.mailTransport !== noTransport && runtime.senderOf(undefined).from) return
  throw new PurlinError('missing_setting', 'errors.mailTo is set, but mail has no server or no sender.', {
    fix: 'Set SMTP_URL and MAIL_FROM.',
  })
}

export async function assertConfigured(runtime: Runtime): Promise<void> {
  const errors = await configurationErrors(runtime)
  if (errors.length === 0) for (const doubt of runtime.configuration.doubts()) runtime.app.logger.warn({}, doubt)
  if (errors.length === 1) throw errors[0]
  if (errors.length === 0) return
  const lines = errors.map((error) => `\n- ${error instanceof Error ? error.message : String(error)}`)
  throw new PurlinError('invalid_configuration', `The configuration has ${errors.length} problems:${lines.join('')}`)
}
