import { decoded, encoded } from './folders.ts'

const THIS_SITE = 'http://this-site.invalid'
const ELSEWHERE = /^(?:[a-z][a-z\d+.-]*:|\/\/|#|$)/i
const IN_STYLES = /(?:url\(|@import)\s*(?:"([^"\n]+)"|'([^'\n]+)'|(?<=\(\s*)([^\s"'()]+))/gi
const IN_SCRIPTS = /\b(?:from|import)\s*(?:\(\s*)?["'`](\.{0,2}\/[^"'`\n]+)["'`]/g

/** Where an address in a file leads. */
export interface Target {
  /** Decoded. */
  readonly path: string
  /** The query and the fragment. */
  readonly suffix: string
}

export function kindOf(path: string): 'css' | 'js' | undefined {
  return /\.css$/i.test(path) ? 'css' : /\.m?js$/i.test(path) ? 'js' : undefined
}

/** Resolves an address as a browser would. Undefined if it is not on this site. */
export function targetOf(address: string, from: string): Target | undefined {
  const base = THIS_SITE + encoded(from)
  if (ELSEWHERE.test(address) || !URL.canParse(address, base)) return undefined
  const url = new URL(address, base)
  const path = url.origin === THIS_SITE ? decoded(url.pathname) : undefined
  return path === undefined ? undefined : { path, suffix: /[?#].*/s.exec(url.href)?.[0] ?? '' }
}

/**
 * The paths that a stylesheet or a script seems to refer to. A guess will do, and spares a page the wait for a parser:
 * one too many only changes a fingerprint more often, and one that is missed keeps its plain address.
 */
export function referencesIn(text: string, path: string): string[] {
  const matches = text.matchAll(kindOf(path) === 'css' ? IN_STYLES : IN_SCRIPTS)
  return [...matches].flatMap((match) => targetOf(match[1] ?? match[2] ?? match[3] ?? '', path)?.path ?? [])
}

/** A stylesheet or a script with each address that it refers to changed. */
export function withReferences(text: string, kind: 'css' | 'js', change: (address: string) => string): string {
  return text.replace(kind === 'css' ? IN_STYLES : IN_SCRIPTS, (written, ...groups: (string | undefined)[]) => {
    const address = groups.find((group) => group !== undefined) as string
    return written.replace(address, () => change(address))
  })
}
