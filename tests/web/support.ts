import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { defineModule, route } from 'purlin'
import { testApp } from 'purlin/testing'
import { afterAll, onTestFinished } from 'vitest'
import { actor } from '../support/databases.ts'

export const ann = actor(1)
export const boss = actor(2, 'manage')

const userWithId = (id) => [ann, boss].find((user) => user.id === id) ?? null

async function signIn(user, ctx) {
  const session = await ctx.session()
  await session.regenerate()
  session.set('user', user.id)
}

/** The least that makes users: `POST /login` signs Ann in, and `POST /logout` ends the session. */
export const members = defineModule({
  name: 'members',
  authenticator: { visitor: async (ctx) => userWithId((await ctx.session()).get('user')), signInPath: '/login' },
  accounts: { create: async () => ann, find: userWithId, signIn },
  routes: [
    route('/login', {
      get: () => 'Sign in',
      async post(ctx) {
        await signIn(ann, ctx)
        return ctx.redirect('/me')
      },
    }),
    route('/logout', {
      async post(ctx) {
        await (await ctx.session()).destroy()
        return ctx.redirect('/login')
      },
    }),
    route('/me', { require: 'user', get: (ctx) => ctx.text(ctx.user.name) }),
  ],
})

/** An app that lasts for one test. */
export async function appWith(options) {
  const app = await testApp({ pages: false, ...options })
  onTestFinished(() => app.close())
  return app
}

/** A logger that keeps what it is given in `lines`. */
export function recordingLogger() {
  const lines = []
  const writer = (level) => (details, text) => lines.push({ level, text, ...details })
  return { lines, debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') }
}

/** Gives a function that makes a folder of files. The folders go when the test file ends. */
export function scratchFolders() {
  const made = []
  afterAll(() => {
    for (const folder of made) rmSync(folder, { recursive: true })
  })
  return (files = {}) => {
    const folder = mkdtempSync(join(tmpdir(), 'purlin-web-'))
    made.push(folder)
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true })
      writeFileSync(join(folder, name), content)
    }
    return folder
  }
}

export const textOf = async (response) => (await response).text()
export const jsonOf = async (response) => (await response).json()
export const statusOf = async (response) => (await response).status
export const bodyOf = async (response) => (await textOf(response)).match(/<body>(.*)<\/body>/s)[1]

/** A bare connection, for what `fetch` would not send. `answer` is all that the server wrote before it hung up. */
export async function openSocket(url) {
  const socket = connect(new URL(url).port, '127.0.0.1')
  onTestFinished(() => void socket.destroy())
  let received = ''
  socket.on('data', (chunk) => (received += chunk)).on('error', () => {})
  const answer = new Promise((resolve) => socket.on('close', () => resolve(received)))
  await once(socket, 'connect')
  return { socket, answer }
}

export async function exchange(url, head, body = '') {
  const { socket, answer } = await openSocket(url)
  socket.write(`${[...head, 'host: localhost', 'connection: close'].join('\r\n')}\r\n\r\n${body}`)
  return answer
}

/** A promise with its `open`, to hold a handler at a chosen point. */
export function gate() {
  let open
  const opened = new Promise((resolve) => (open = resolve))
  return Object.assign(opened, { open })
}
