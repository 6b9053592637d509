import { escapeHtml } from '../../view/escape.ts'
import { type Evaluate, NOTHING, type Output, type Step } from './output.ts'

/** The place of one expression. Most values are text or numbers, which a sequence writes without a call. */
export interface Hole {
  readonly evaluate: Evaluate
  /** Writes any value. */
  readonly write: (value: unknown, output: Output) => void
  /** Whether escaping is all that `write` does to text. */
  readonly takesText: boolean
  /** The attribute that the value is the whole of. */
  readonly attribute?: string
}

export type Part = string | Step | Hole

/** A part with the fixed HTML before it. They all have one shape, which keeps the loop below quick. */
interface Link {
  readonly before: string
  /** `before`, with the start of any attribute. */
  readonly opened: string
  readonly isQuoted: boolean
  readonly takesText: boolean
  readonly step: Step | undefined
  readonly evaluate: Evaluate
  readonly write: Hole['write']
}

function linkOf(before: string, part: Step | Hole): Link {
  const step = typeof part === 'function' ? part : undefined
  const { evaluate = () => null, write = () => {}, takesText = false, attribute } = step ? {} : (part as Partial<Hole>)
  const opened = flat(attribute ? `${before} ${attribute}="` : before)
  return { before: flat(before), opened, isQuoted: attribute !== undefined, takesText, step, evaluate, write }
}

/** A string that was made by adding is a tree, which would be walked again for every page. */
function flat(text: string): string {
  return structuredClone(text)
}

function chainOf(parts: readonly Part[]): { links: Link[]; last: string } {
  const links: Link[] = []
  let text = ''
  for (const part of parts) {
    if (typeof part === 'string') text += part
    else if (part !== NOTHING) {
      links.push(linkOf(text, part))
      text = ''
    }
  }
  return { links, last: flat(text) }
}

/** Joins parts into one step, in which neighbouring HTML is one string. */
export function sequence(parts: readonly Part[]): Step {
  let chain: ReturnType<typeof chainOf> | undefined
  return (scope, output) => {
    // Most sequences are for nodes that a controller might change, and never run.
    chain ??= chainOf(parts)
    const { links, last } = chain
    let { html } = output
    for (let index = 0; index < links.length; index++) {
      const link = links[index] as Link
      const value = link.step ? undefined : link.evaluate(scope)
      if (typeof value === 'number' || (typeof value === 'string' && link.takesText)) {
        html = html + link.opened + (typeof value === 'number' ? value : escapeHtml(value))
        if (link.isQuoted) html += '"'
        continue
      }
      output.html = html + link.before
      if (link.step) link.step(scope, output)
      else link.write(value, output)
      html = output.html
    }
    output.html = html + last
  }
}
