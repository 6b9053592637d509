import { createHmac } from 'node:crypto'
import { route } from 'purlin'

export const PASSWORD = 'correct horse'

export const me = route('/me', { require: 'user', get: (ctx) => ctx.text(ctx.user.email) })

/** The address of whoever a client is signed in as, or null. */
export async function whoIs(client) {
  const response = await client.get('/me')
  return response.status === 200 ? response.text() : null
}

export const linkIn = (mail) => /https?:\/\/\S+/.exec(mail.text)[0]

/** What a page shows once, such as a token. */
export const secretIn = async (response) =>
  /<pre class="secret"[^>]*>([^<]+)/.exec(await response.clone().text())[1].replaceAll('&amp;', '&')

/** RFC 6238, as an authenticator app does it. */
export function totp(key, time) {
  const bits = [...key.replaceAll(' ', '')].map((letter) =>
    'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'.indexOf(letter).toString(2).padStart(5, '0'),
  )
  const counter = Buffer.alloc(8)
  counter.writeBigUInt64BE(BigInt(Math.floor(time / 30_000)))
  const mac = createHmac(
    'sha1',
    Buffer.from(
      bits
        .join('')
        .match(/.{8}/g)
        .map((byte) => Number.parseInt(byte, 2)),
    ),
  )
    .update(counter)
    .digest()
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1_000_000).padStart(6, '0')
}
