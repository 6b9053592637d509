import { type Kind, refuse } from '../kind.ts'

const BASE64 = /^[\w+/-]*={0,2}$/

export function bytesKind({ max = 1_000_000 }: { readonly max?: number }): Kind<Uint8Array> {
  return {
    name: 'bytes',
    column: { type: 'bytes' },
    limits: { max },
    accept: (value) => (value instanceof Uint8Array ? value : refuse('Give binary data.')),
    limit: (bytes) => (bytes.length > max ? refuse('This is larger than {max} bytes.', { max }) : undefined),
    parse: (text) => (BASE64.test(text) ? new Uint8Array(Buffer.from(text, 'base64')) : refuse('Enter Base64 text.')),
    format: (bytes) => Buffer.from(bytes).toString('base64'),
  }
}
