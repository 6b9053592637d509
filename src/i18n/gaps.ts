function gapsIn(...texts: readonly string[]): string[] {
  return [...new Set(texts.flatMap((text) => text.match(/\{\w+\}/g) ?? []))]
}

/** The `{gaps}` that a wording has and its message does not, and the reverse. */
export function wrongGaps(wording: string, text: string, plural?: string): { unknown: string[]; lost: string[] } {
  const gaps = gapsIn(text, plural ?? '')
  // A form may spell its number out, or bring it in.
  const matters = (gap: string): boolean => plural === undefined || gap !== '{n}'
  return {
    unknown: gapsIn(wording).filter((gap) => !gaps.includes(gap) && matters(gap)),
    lost: gaps.filter((gap) => !wording.includes(gap) && matters(gap)),
  }
}
