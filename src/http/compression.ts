import type { IncomingHttpHeaders } from 'node:http'
import type { FastifyReply } from 'fastify'
import { compress, compressAtOnce, preferredEncoding, SMALLEST_COMPRESSED } from './encodings.ts'

const LARGEST_AT_ONCE = 50_000
const PAGE_OR_DATA = /^(?:text\/html|application\/(?:[\w.-]+\+)?json)\b/i
const LEFT_ALONE = /\bno-(?:store|transform)\b/i

/**
 * The size of a compressed page tells whether a guess that it repeats is part of a secret beside it (BREACH). The
 * guesses come from another site, through a browser that adds the visitor's credentials.
 */
function mayBeGuessing({ cookie, authorization, 'sec-fetch-site': from }: IncomingHttpHeaders): boolean {
  return (from === 'cross-site' || from === 'same-site') && (cookie ?? authorization) !== undefined
}

/** Sends a page or JSON compressed, if that is wanted, safe and worth it. The headers of `out` are complete. */
export function sendCompressed(headers: IncomingHttpHeaders, body: string, out: FastifyReply): boolean {
  if (body.length < SMALLEST_COMPRESSED) return false
  const encoding = preferredEncoding(headers['accept-encoding'])
  if (!encoding || mayBeGuessing(headers) || out.hasHeader('content-encoding') || out.statusCode === 206) return false
  if (!PAGE_OR_DATA.test(String(out.getHeader('content-type')))) return false
  if (LEFT_ALONE.test(String(out.getHeader('cache-control')))) return false

  out.header('vary', [out.getHeader('vary') ?? [], 'accept-encoding'].flat().join(', '))
  const send = (bytes: Uint8Array) =>
    void out.removeHeader('content-length').header('content-encoding', encoding).send(bytes)
  if (body.length <= LARGEST_AT_ONCE) send(compressAtOnce(body, encoding))
  else compress(body, encoding, 'quick').then(send, () => void out.send(body))
  return true
}
