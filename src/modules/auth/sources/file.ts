import { resolve } from 'node:path'
import { refuseUnknownOptions } from '../../../core/options.ts'
import { fileError, readTextFile, splitLines } from '../../../core/text-file.ts'
import { checkValue } from '../../../fields/check.ts'
import { field } from '../../../fields/field.ts'
import { Refusal } from '../../../fields/kind.ts'
import type { AppServices } from '../../../work/app-services.ts'
import { configOf } from '../config.ts'
import { plainUsername } from '../models/people.ts'
import { type ExternalUser, LINKING_OPTIONS, type Linking, type PasswordSource } from './source.ts'

const FORM = 'Write login:hash:email:name. "purlin user hash" makes a hash.'
/** One kind of PBKDF2 hash has colons of its own. */
const LINE = /^([^:]+):\s*(pbkdf2:\w+:[^:]*|[^:]*)(?::([^:]*))?(?::(.*))?$/

type Listed = ExternalUser & { readonly hash: string }

/** Each user under their login and under their address. */
function readUsers(file: string, app: AppServices): Map<string, Listed> {
  const users = new Map<string, Listed>()
  for (const [index, text] of splitLines(readTextFile(resolve(app.root, file), file)).entries()) {
    if (/^\s*(?:[#;]|$)/.test(text)) continue
    const refuse = (problem: string, fix = FORM) => fileError({ file, line: index + 1 }, problem, fix)
    const [, login, hash = '', given, name] = LINE.exec(text.trim())?.map((part) => part?.trim()) ?? []
    if (!login) throw refuse('This is not a user.')
    if (!configOf(app).passwords.recognises(hash)) throw refuse(`None of the hashers knows the hash of "${login}".`)
    const email = given || login
    if (checkValue(field.email(), email) instanceof Refusal) throw refuse(`"${login}" has no email address.`)
    const user = { subject: plainUsername(login), email, name: name || undefined, hash }
    for (const key of new Set([user.subject, plainUsername(email)])) {
      if (users.has(key)) throw refuse(`"${key}" is listed twice.`, 'Remove one.')
      users.set(key, user)
    }
  }
  return users
}

/** Users from a file with lines of `login:hash:email:name`, for the `credentials` of `auth()`. It is read at each sign-in. */
export function fileUsers(file: string, options: Linking & { readonly name?: string } = {}): PasswordSource {
  refuseUnknownOptions('fileUsers()', options, LINKING_OPTIONS)
  return {
    ...options,
    name: options.name ?? 'file',
    check: (app) => readUsers(file, app),
    async verify(login, password, app) {
      const { hash, ...user } = readUsers(file, app).get(plainUsername(login)) ?? {}
      return (await configOf(app).passwords.verify(password, hash)).matches ? (user as ExternalUser) : null
    },
  }
}
