import { discardBody, Reply } from './reply.ts'

/**
 * A script cannot follow a redirect to another site, nor learn where it leads. So Purlin's own, when it has sent a form,
 * is told the address. 307 and 308 ask for the write itself to go there, which opening the address would not do.
 */
export function forScript(reply: Reply): Reply {
  const { location, ...others } = reply.headers
  if (reply.status < 301 || reply.status > 303 || !/^https?:\/\//i.test(String(location))) return reply
  discardBody(reply)
  const told = new Reply(null, undefined, { status: 204 })
  Object.assign(told.headers, others, { 'purlin-location': location, 'cache-control': 'no-store' })
  return told
}
