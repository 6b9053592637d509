import { readFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { suggest } from '../core/suggest.ts'
import { CATALOGUE } from './catalogue.ts'
import { type Command, described, usageError } from './command.ts'
import { commandHelp, generalHelp } from './help.ts'

const NAMES = Object.keys(CATALOGUE)

/** Runs the command that the arguments name, and sets the exit code. */
export async function main(words: readonly string[]): Promise<void> {
  try {
    const code = await dispatch(words)
    if (typeof code === 'number') process.exitCode = code
  } catch (error) {
    console.error(described(error))
    process.exitCode = 1
  }
}

async function dispatch(words: readonly string[]): Promise<unknown> {
  const [first = '--help', second] = words
  if (first === '--version' || first === '-v') {
    return console.log(JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version)
  }
  if (first === 'help' && second) return dispatch([...words.slice(1), '--help'])
  if (first === 'help' || isHelp(first)) return console.log(generalHelp(NAMES))

  const name = [`${first} ${second}`, first].find((candidate) => NAMES.includes(candidate))
  const entry = name && CATALOGUE[name]
  if (!entry) {
    const family = NAMES.filter((candidate) => candidate.startsWith(`${first} `))
    if (family.length > 0 && words.some(isHelp)) return console.log(generalHelp(family))
    const wanted = family.length > 0 && second ? `${first} ${second}` : first
    throw usageError(`purlin has no command "${wanted}".`, suggest(wanted, family.length > 0 ? family : NAMES))
  }
  const { default: command } = await entry.load()
  const rest = words.slice(name.split(' ').length)
  const passedOn = command.passesOn ? rest.splice(1) : []
  return rest.some(isHelp) ? console.log(commandHelp(name, command)) : run(name, command, rest, passedOn)
}

function isHelp(word: string): boolean {
  return word === '--help' || word === '-h'
}

function run(name: string, command: Command, words: string[], passedOn: string[]): Promise<unknown> {
  const { args = [], flags = {} } = command
  const seeHelp = `See "purlin ${name} --help".`
  const options = Object.fromEntries(
    Object.entries(flags).map(([flag, { value, repeats = false }]) => [
      flag,
      { type: value ? 'string' : 'boolean', multiple: repeats } as const,
    ]),
  )
  const { values, positionals, tokens } = parseArgs({
    args: words,
    options,
    allowPositionals: true,
    strict: false,
    tokens: true,
  })
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const flag = Object.hasOwn(flags, token.name) ? flags[token.name] : undefined
    if (!flag) {
      throw usageError(
        `"purlin ${name}" has no option ${token.rawName}.`,
        suggest(
          token.rawName,
          Object.keys(flags).map((known) => `--${known}`),
        ) ?? seeHelp,
      )
    }
    const hasValue = token.value !== undefined && (token.inlineValue || !token.value.startsWith('--'))
    if (hasValue !== Boolean(flag.value))
      throw usageError(`${token.rawName} ${flag.value ? 'needs a' : 'takes no'} value.`, seeHelp)
  }
  const missing = args.slice(positionals.length).find((arg) => !arg.startsWith('['))
  if (missing) throw usageError(`"purlin ${name}" needs ${missing}.`, seeHelp)
  if (positionals.length > args.length && !args.at(-1)?.includes('...'))
    throw usageError(`"purlin ${name}" does not expect "${positionals[args.length]}".`, seeHelp)

  const absent = Object.entries(flags).map(([flag, { value, repeats }]) => [
    flag,
    repeats ? [] : value ? undefined : false,
  ])
  return command.run({ ...Object.fromEntries(absent), ...values }, ...positionals, ...passedOn)
}
