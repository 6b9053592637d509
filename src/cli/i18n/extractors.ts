import type { Node } from '@babel/types'
import type { Extractor, Findings } from './extractor.ts'
import { findInCall } from './find-calls.ts'
import { findInFormFile } from './find-form-files.ts'
import { findInTemplate } from './find-in-template.ts'
import { findDefaultLabels, findInDeclaration } from './find-labels.ts'
import { Script } from './script.ts'
import { isCall, propertiesOf } from './syntax.ts'

function extractScript(text: string, file: string, findings: Findings): void {
  const script = new Script(text, file, findings)
  // The fields that read a URL have no label.
  const urlFields = new Set<Node | undefined>()
  script.walk((node) => {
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
  })
}

/** Every extractor whose `files` match a path reads that file. */
export const EXTRACTORS: readonly Extractor[] = [
  { files: /(?<!\.d)\.[cm]?[jt]sx?$/i, extract: extractScript },
  { files: /\.html$/i, extract: findInTemplate },
]
