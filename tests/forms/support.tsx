import { Form, route } from 'purlin'
import { testApp } from 'purlin/testing'
import { onTestFinished } from 'vitest'

export const QUIET = { debug() {}, info() {}, warn() {}, error() {} }

export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
)

export async function started(options) {
  const app = await testApp({ pages: false, ...options })
  onTestFinished(() => app.close())
  return app
}

/** A page whose form answers with its values as JSON. */
export function echo(path, definition, start) {
  return route(path, {
    get: () => <Form of={definition.blank(start)} />,
    post: (ctx) => definition.submit(ctx, { valid: (values) => ctx.json(values) }),
  })
}

/** The texts shown beside the controls, by the control's path with hyphens for dots. */
export function errorsIn(html) {
  const forms = [...html.matchAll(/<form class="form" id="([^"]+)"/g)].map(([, id]) => id)
  const pathOf = (id) => id.slice(forms.findLast((form) => id.startsWith(form)).length + 1)
  const errors = [...html.matchAll(/<p class="error" id="([^"]+)-error">([^<]*)/g)]
  return Object.fromEntries(errors.map(([, id, text]) => [pathOf(id), text]))
}

/** The values that an `echo` page took, or else its errors. */
export async function outcome(response) {
  return response.status === 200 ? response.json() : errorsIn(await response.text())
}
