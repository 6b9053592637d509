import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { createScratchDatabase } from '../../src/sql/scratch.ts'
import { openClient } from '../../src/storage/redis/client.ts'
import { redisSettings } from '../../src/storage/redis/settings.ts'
import { findProgram } from './programs.ts'

const SERVERS = [
  { name: 'PostgreSQL', variable: 'TEST_POSTGRES_URL', usual: 'postgres://postgres@127.0.0.1:5432/postgres' },
  { name: 'MariaDB', variable: 'TEST_MARIADB_URL', usual: 'mysql://root@127.0.0.1:3306/mysql' },
]
const PROGRAMS = ['initdb', 'mariadb-install-db', 'openssl', 'slapd', 'sqlite3']
const BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']

const placesOf = (programs) =>
  (process.env.PATH ?? '').split(delimiter).flatMap((folder) => programs.map((name) => join(folder, name)))

function findChromium() {
  const onPath = placesOf(BROWSERS)
  const onMac = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'
  return (process.env.TEST_CHROMIUM ? [process.env.TEST_CHROMIUM] : [...onPath, onMac]).find(existsSync)
}

/** Finds out once, before any test, which servers answer and whether there is a browser. */
export default async function survey(project) {
  const databases = [{ name: 'SQLite', url: 'sqlite::memory:' }]
  const missing = []
  for (const { name, variable, usual } of SERVERS) {
    const url = process.env[variable] || usual
    try {
      await (await createScratchDatabase(url)).drop()
      databases.push({ name, url })
    } catch (error) {
      missing.push(`all tests on ${name}. Set ${variable} to a server that may create databases. (${error.message})`)
    }
  }
  let redis = process.env.TEST_REDIS_URL || 'redis://127.0.0.1:6379'
  try {
    const client = await openClient(redisSettings({ REDIS_URL: redis, REDIS_TIMEOUT: '10' }))
    client.disconnect()
  } catch (error) {
    redis = ''
    missing.push(`all tests on Redis and BullMQ. Set TEST_REDIS_URL to a server. (${error.message})`)
  }
  const redisServer = placesOf(['redis-server']).some(existsSync)
  if (!redisServer) missing.push('the tests that start a Redis of their own. Install redis-server.')
  project.provide('redis', redis)
  project.provide('redisServer', redisServer)
  const chromium = findChromium()
  if (!chromium) missing.push('all browser tests. Install Chromium, or set TEST_CHROMIUM to its path.')
  const pdftotext = placesOf(['pdftotext']).some(existsSync)
  if (!pdftotext) missing.push('the tests that read PDF files. Install poppler-utils.')
  const lacking = PROGRAMS.filter((name) => !findProgram(name))
  if (lacking.length > 0) missing.push(`the tests that need ${lacking.join(', ')}.`)
  project.provide('pdftotext', pdftotext)
  project.provide('databases', databases)
  project.provide('chromium', chromium ?? '')
  project.provide('missing', missing)
}
