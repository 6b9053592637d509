import { parseExpression } from '@babel/parser'
import type { Node } from '@babel/types'
import { lineAt } from '../../core/text-file.ts'
import type { Extractor, Findings } from './extractor.ts'
import { findInCall } from './find-calls.ts'
import { findInFormFile } from './find-form-files.ts'
import { findDefaultLabels, findInDeclaration } from './find-labels.ts'
import { Script } from './script.ts'
import { isCall, propertiesOf } from './syntax.ts'

function extractScript(text: string, file: string, findings: Findings, startLine?: number): void {
  const script = new Script(text, file, findings, startLine)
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

function isExpression(text: string): boolean {
  try {
    return Boolean(parseExpression(text, { plugins: ['typescript'], allowAwaitOutsideFunction: true }))
  } catch {
    return false
  }
}

/** An expression in `${…}` ends at the first brace that leaves it whole. */
function extractTemplate(text: string, file: string, findings: Findings): void {
  const opening = /\$\{/g
  while (opening.test(text)) {
    const start = opening.lastIndex
    let end = text.indexOf('}', start)
    while (end !== -1 && !isExpression(text.slice(start, end))) end = text.indexOf('}', end + 1)
    if (end === -1) {
      findings.warn({ file, line: lineAt(text, start) }, 'This expression cannot be read, so it was passed over.')
      continue
    }
    extractScript(`(${text.slice(start, end)}\n)`, file, findings, lineAt(text, start))
    opening.lastIndex = end
  }
}

/** Every extractor whose `files` match a path reads that file. */
export const EXTRACTORS: readonly Extractor[] = [
  { files: /(?<!\.d)\.[cm]?[jt]sx?$/i, extract: extractScript },
  { files: /\.html$/i, extract: extractTemplate },
]
