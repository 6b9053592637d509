import { promisify } from 'node:util'
import { brotliCompress, brotliCompressSync, constants, gzip, gzipSync } from 'node:zlib'

export type Encoding = 'br' | 'gzip'

/** Anything smaller fits one packet as it is. */
export const SMALLEST_COMPRESSED = 1024
const LONGEST_HEADER = 200
const LEVELS = { quick: { br: 3, gzip: 4 }, good: { br: 6, gzip: 6 }, best: { br: 11, gzip: 9 } } as const

/** The encoding that an Accept-Encoding header likes best. Of two equals, Brotli. */
export function preferredEncoding(header: string | undefined): Encoding | undefined {
  if (!header) return undefined
  const weights = new Map<string, number>()
  for (const entry of header.slice(0, LONGEST_HEADER).toLowerCase().split(',')) {
    const [name = '', weight = '1'] = entry.split(/;\s*q=/)
    weights.set(name.trim(), Number(weight) || 0)
  }
  const weightOf = (name: string): number => weights.get(name) ?? weights.get('*') ?? 0
  const best = weightOf('br') >= weightOf('gzip') ? 'br' : 'gzip'
  return weightOf(best) > 0 && weightOf(best) >= (weights.get('identity') ?? 0) ? best : undefined
}

function brotliOptions(content: string | Uint8Array, quality: number) {
  return { params: { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_SIZE_HINT]: content.length } }
}

/** Works off the main thread. */
export function compress(
  content: string | Uint8Array,
  encoding: Encoding,
  effort: keyof typeof LEVELS,
): Promise<Uint8Array> {
  const level = LEVELS[effort][encoding]
  return encoding === 'br'
    ? promisify(brotliCompress)(content, brotliOptions(content, level))
    : promisify(gzip)(content, { level })
}

/** For content so small that handing it to another thread would cost more than the work. */
export function compressAtOnce(content: string, encoding: Encoding): Uint8Array {
  const level = LEVELS.quick[encoding]
  return encoding === 'br' ? brotliCompressSync(content, brotliOptions(content, level)) : gzipSync(content, { level })
}
