import { readFileSync } from 'node:fs'
import type { ConnectionOptions } from 'node:tls'
import { PurlinError } from '../../core/errors.ts'
import { tlsTarget } from '../../core/hosts.ts'
import type { RedisSettings } from './settings.ts'

function read(file: string | undefined): string | undefined {
  try {
    return file && readFileSync(file, 'utf8')
  } catch {
    throw new PurlinError('invalid_setting', `REDIS_URL names the TLS file ${file}, which cannot be read.`, {
      fix: 'Check its path and its owner.',
    })
  }
}

/** Undefined without TLS. The files are read for each connection, so a renewed certificate needs no restart. */
export function tlsOptionsOf({ url, tls }: RedisSettings): ConnectionOptions | undefined {
  if (!tls) return undefined
  const { verifies, ca, cert, key } = tls
  return { ...tlsTarget(new URL(url)), rejectUnauthorized: verifies, ca: read(ca), cert: read(cert), key: read(key) }
}
