import { refuseUnknownOptions } from '../../core/options.ts'
import { type Kind, refuse } from '../kind.ts'

const BASE64 = /^[\w+/-]*={0,2}$/

export function bytesKind(options: { readonly max?: number }): Kind<Uint8Array> {
  refuseUnknownOptions('field.bytes()', options, ['max'])
  const { max = 1_000_000 } = options
  return {
    name: 'bytes',
    column: options.max === undefined ? { type: 'bytes' } : { type: 'bytes', max },
    limits: { max },
    accept: (value) => (value instanceof Uint8Array ? value : refuse('Give binary data.')),
    limit: (bytes) => (bytes.length > max ? refuse('This is larger than {max} bytes.', { max }) : undefined),
    parse: (text) => (BASE64.test(text) ? new Uint8Array(Buffer.from(text, 'base64')) : refuse('Enter Base64 text.')),
    format: (bytes) => Buffer.from(bytes).toString('base64'),
  }
}
