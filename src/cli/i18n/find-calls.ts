import type { Node } from '@babel/types'
import type { Script } from './script.ts'
import { bare, type Call, memberOf, propertiesOf, textsOf } from './syntax.ts'

/** `t` or `ctx.t`. */
function isTranslator(node: Node | undefined): boolean {
  return node !== undefined && (node.type === 'Identifier' ? node.name : memberOf(node)?.name) === 't'
}

/** Calls that translate a text, or mark one for translation. */
export function findInCall(call: Call, script: Script): void {
  const callee = bare(call.callee)
  const member = memberOf(callee)
  // A function that the file itself calls t is something else.
  const translates = isTranslator(callee) && script.resolve(callee)?.type !== 'FunctionDeclaration'
  const name = script.nameOf(callee)
  const [first, second, third, , fifth] = call.arguments

  function add(options: Node | undefined, plurals?: readonly string[]): void {
    const texts = textsOf(first)
    if (texts.length === 0) script.warnIfAssembled(first)
    const [context] = textsOf(propertiesOf(options).get('context'))
    for (const [at, text] of texts.entries())
      script.add(call, [text], { context, plural: plurals?.[at] ?? plurals?.[0] })
  }

  if (translates || name === 'message' || name === 'refuse') add(third)
  else if (name === 'pluralMessage' || (member?.name === 'plural' && isTranslator(member.object))) {
    add(fifth, textsOf(second))
  } else if (name === 'NotFound' || name === 'Forbidden') script.add(call, textsOf(first))
  else if (name === 'PurlinError' || callee.type === 'Super') script.add(call, visitorsError(second, third))
}

/** Below 500, the error page shows an error's message, which ends in its fix. */
function visitorsError(problem: Node | undefined, details: Node | undefined): string[] {
  const properties = propertiesOf(details)
  const [status, fix] = [properties.get('status'), properties.get('fix')]
  if (status?.type !== 'NumericLiteral' || status.value >= 500) return []
  return textsOf(problem).flatMap((text) => (fix ? textsOf(fix).map((advice) => `${text} ${advice}`) : [text]))
}
