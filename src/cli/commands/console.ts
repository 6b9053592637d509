import { once } from 'node:events'
import { start } from 'node:repl'
import { buffer } from 'node:stream/consumers'
import { inspect } from 'node:util'
import type { App } from '../../app/app.ts'
import { decodeText } from '../../core/decode-text.ts'
import { pascalCase } from '../../core/names.ts'
import type { AnyModel } from '../../model/model.ts'
import { sql } from '../../sql/sql.ts'
import { command } from '../command.ts'
import { withApp } from '../load-app.ts'
import { isInteractive } from '../terminal.ts'

type Scope = Readonly<Record<string, unknown>>

const AsyncFunction = (async () => {}).constructor as FunctionConstructor

/** The model `order_line` is `OrderLine`. */
function modelsOf(app: App): Record<string, AnyModel> {
  const models = [...app.modules.slice(1), app.options].flatMap((part) => Object.values(part.models ?? []))
  return Object.fromEntries(models.map((model) => [pascalCase(model.name), model]))
}

async function converse(scope: Scope): Promise<void> {
  console.log(`In scope: ${Object.keys(scope).join(', ')}. db passes every policy. Ctrl-D leaves.`)
  const repl = start({ prompt: 'purlin> ', ignoreUndefined: true, breakEvalOnSigint: true })
  // The REPL has globals of its own, and a Date made from those would not pass for one in the app.
  const fill = (context: object): unknown => Object.assign(context, { Date, Uint8Array }, scope)
  fill(repl.context)
  await once(repl.on('reset', fill), 'exit')
}

/** Node's REPL would start each piped line before the last had finished, and carry on after an error. */
async function runScript(source: string, scope: Scope): Promise<void> {
  const compile = (body: string) => new AsyncFunction(...Object.keys(scope), `{${body}\n}`)
  let script: ReturnType<typeof compile>
  try {
    script = compile(`return (${source.replace(/;\s*$/, '')}\n)`)
  } catch {
    script = compile(source)
  }
  const result: unknown = await script(...Object.values(scope))
  if (result !== undefined) console.log(inspect(result, { depth: null, maxArrayLength: null }))
}

export default command({
  details: 'JavaScript on standard input is run as one script. If it is a single expression, its value is printed.',
  run: () =>
    withApp(async (app) => {
      const scope = { app, db: app.db, sql, ...modelsOf(app) }
      return isInteractive() ? converse(scope) : runScript(decodeText(await buffer(process.stdin)), scope)
    }),
})
