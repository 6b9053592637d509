import { once } from 'node:events'
import { createServer } from 'node:http'
import Provider from 'oidc-provider'
import { onTestFinished } from 'vitest'

export const SECRET = 'a secret+with/signs'

/**
 * A provider whose sign-in page takes any name. `unverified` has not confirmed their address, `nobody` declines, and the
 * ID token of `thin` has their address but does not say whether it is verified. A test may set `intercept`, which
 * gives a status and a body to answer a request in the provider's place.
 */
export async function startProvider(returnUrl) {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const issuer = `http://127.0.0.1:${server.address().port}`
  const provider = new Provider(issuer, {
    clients: [{ client_id: 'desk', client_secret: SECRET, redirect_uris: [returnUrl] }],
    claims: { email: ['email', 'email_verified'], profile: ['name'] },
    conformIdTokenClaims: false,
    cookies: { keys: ['test'] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 60, Grant: 60, IdToken: 60, Interaction: 60, Session: 60 },
    findAccount: (_ctx, sub) => ({
      accountId: sub,
      claims(use) {
        const email = `${sub}@example.com`
        if (use === 'id_token') return sub === 'thin' ? { sub, email } : { sub }
        return { sub, email, email_verified: sub !== 'unverified', name: sub.toUpperCase() }
      },
    }),
  })
  const answer = provider.callback()
  const own = { issuer, stop: () => server.close().closeAllConnections(), intercept: () => undefined }
  server.on('request', async (request, response) => {
    const [status, body] = own.intercept(request) || []
    if (status) return response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
    if (!request.url.startsWith('/interaction/')) return answer(request, response)
    const accountId = new URL(request.url, issuer).searchParams.get('who')
    if (!accountId)
      return response
        .writeHead(200, { 'content-type': 'text/html' })
        .end('<form><input name="who" aria-label="Who"></form>')
    if (accountId === 'nobody') return provider.interactionFinished(request, response, { error: 'access_denied' })
    const grant = new provider.Grant({ accountId, clientId: 'desk' })
    grant.addOIDCScope('openid email profile')
    return provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    })
  })
  onTestFinished(own.stop)
  return own
}
