import MarkdownIt from 'markdown-it'

const parser = new MarkdownIt({ html: true })

// The content security policy refuses the style attribute that aligns a column.
parser.core.ruler.push('align', ({ tokens }) => {
  for (const token of tokens) {
    const side = /^text-align:(\w+)$/.exec(String(token.attrGet('style')))?.[1]
    if (side) token.attrs = [['align', side]]
  }
})

/** CommonMark with tables and strikethrough. HTML passes through, so the result is not safe yet. */
export function markdownToHtml(text: string): string {
  return parser.render(text)
}
