import { Schema } from '../../model/schema/schema.ts'
import { Connections } from '../../sql/connections.ts'
import { openKeyring } from '../secret.ts'
import { portSetting, proxySetting } from '../settings.ts'
import { assembleSite } from '../site.ts'
import { type Check, failuresOf } from './finding.ts'

// These run what a start runs, but go on after a failure.

export const checkSettings: Check = (app) =>
  failuresOf((attempt) => {
    const { options, env, mode } = app
    attempt(() => portSetting(env))
    attempt(() => proxySetting(options.trustProxy, env))
    if (mode === 'production' || options.secret || env.PURLIN_SECRET) attempt(() => openKeyring(options.secret, app))
  })

export const checkModels: Check = ({ databaseOptions }) =>
  failuresOf((attempt) => new Schema(databaseOptions, new Connections(databaseOptions), attempt))

export const checkRoutes: Check = (app) => failuresOf((attempt) => assembleSite(app, attempt))
