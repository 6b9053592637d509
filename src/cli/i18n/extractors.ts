import type { Node } from '@babel/types'
import type { Extractor, Findings } from './extractor.ts'
import { findInCall } from './find-calls.ts'
import { findInFormFile } from './find-form-files.ts'
import { findInTemplate } from './find-in-template.ts'
import { findDefaultLabels, findInDeclaration } from './find-labels.ts'
import { Script } from './script.ts'
import { isCall, propertiesOf } from './syntax.ts'

/** Nobody sees the fields of a job's payload, unless they are a constant that something else may use too. */
function payloadsIn(script: Script): Set<Node | undefined> {
  const payloads: (Node | undefined)[] = []
  script.walk((node) => {
    if (isCall(node) && script.nameOf(node.callee) === 'job')
      payloads.push(propertiesOf(script.resolve(node.arguments[1])).get('payload'))
  })
  const isOwn = (node: Node | undefined) => node?.type !== 'Identifier' || script.usesOnly(node.name, payloads)
  return new Set(payloads.filter(isOwn).map((node) => script.resolve(node)))
}

function extractScript(text: string, file: string, findings: Findings): void {
  const script = new Script(text, file, findings)
  // The fields that read a URL have no label.
  const urlFields = new Set<Node | undefined>()
  const payloads = payloadsIn(script)
  script.walk((node) => {
    if (payloads.has(node)) return false
    if (isCall(node)) {
      findInCall(node, script)
      findInDeclaration(node, script)
      if (script.nameOf(node.callee) === 'formFile')
        findInFormFile(node, { file, line: node.loc?.start.line ?? 1 }, findings)
    } else if (node.type === 'ObjectExpression' && !urlFields.has(node)) {
      const properties = propertiesOf(node)
      urlFields.add(properties.get('params')).add(properties.get('query'))
      findDefaultLabels(node, script)
    }
    return true
  })
}

/** Every extractor whose `files` match a path reads that file. */
export const EXTRACTORS: readonly Extractor[] = [
  { files: /(?<!\.d)\.[cm]?[jt]sx?$/i, extract: extractScript },
  { files: /\.html$/i, extract: findInTemplate },
]
