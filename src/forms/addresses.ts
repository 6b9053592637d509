import { type Message, message } from '../core/message.ts'

interface Address {
  /** The address in what was typed or pasted. */
  tidy(text: string): string
  /** For the browser. It passes all that `tidy` can make an address of. */
  readonly pattern: string
  readonly hint: Message
}

// Mail programs and phones put direction marks around what is copied from them.
const EDGE = /[\s\p{Cf}]/u
const BARE_HOST = /^[\p{L}\p{M}\p{N}-]+(?:\.[\p{L}\p{M}\p{N}-]+)+(?::\d+)?(?:[/?#]|$)/u

function trimmed(text: string): string {
  const letters = [...text]
  const isVisible = (letter: string): boolean => !EDGE.test(letter)
  return letters.slice(letters.findIndex(isVisible), letters.findLastIndex(isVisible) + 1).join('')
}

/** How the controls `email` and `url` read. */
export const ADDRESSES: ReadonlyMap<string, Address> = new Map(
  Object.entries<Address>({
    email: {
      tidy: (text) =>
        trimmed(text)
          .replace(/^[^<>@]*<([^<>]*)>$/, '$1')
          .replace(/^mailto:/i, ''),
      pattern: '.+@.+\\..+',
      hint: message('Enter an email address, like ann@example.com.'),
    },
    url: {
      tidy(text) {
        const address = trimmed(text)
        return BARE_HOST.test(address) ? `https://${address}` : address
      },
      pattern: '.+[.:].+',
      hint: message('Enter a web address, like https://example.com.'),
    },
  }),
)
