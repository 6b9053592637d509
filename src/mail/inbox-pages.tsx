import { NotFound } from '../core/errors.ts'
import { field } from '../fields/field.ts'
import type { Context } from '../http/context.ts'
import { group, type Route, route } from '../http/routing/table.ts'
import { Theme } from '../ui/theme.tsx'
import { Title } from '../view/built-ins.ts'
import type { Child } from '../view/node.ts'
import type { Mailbox } from './addresses.ts'
import { INBOX_PATH, Inbox } from './inbox.ts'
import type { MailMessage } from './message.ts'

// These pages are for the developer, like the error page, and so are in English only.

/** No script runs, and links open in a tab of their own. */
const SANDBOX = 'allow-popups allow-popups-to-escape-sandbox'
const PREVIEW_POLICY = `sandbox ${SANDBOX}; default-src 'none'; img-src * data:; style-src 'unsafe-inline'`

function listed(boxes: readonly Mailbox[]): string {
  return boxes.map(({ name, email }) => (name ? `${name} <${email}>` : email)).join(', ')
}

async function messageOf(ctx: Context<{ name: string }>): Promise<MailMessage> {
  const message = await new Inbox(ctx.app).read(ctx.params.name)
  if (!message) throw new NotFound()
  return message
}

function Frame({ children }: { children: Child }): Child {
  return (
    <Theme>
      <Title site="Development inbox" />
      <header class="masthead">
        <a class="brand" href={INBOX_PATH}>
          Development inbox
        </a>
      </header>
      <main class="stack">{children}</main>
    </Theme>
  )
}

async function list(ctx: Context): Promise<Child[]> {
  const inbox = new Inbox(ctx.app)
  const all = await Promise.all((await inbox.names()).map(async (name) => ({ name, mail: await inbox.read(name) })))
  const rows = all.map(
    ({ name, mail }) =>
      mail && (
        <tr>
          <td>
            <a href={`${INBOX_PATH}/${name}`}>{mail.subject || '(no subject)'}</a>
          </td>
          <td>{listed(mail.to)}</td>
          <td>{ctx.format.relative(mail.date)}</td>
        </tr>
      ),
  )
  const table = (
    <form method="post" class="stack">
      <div class="card">
        <table>
          <thead>
            <tr>
              <th>Subject</th>
              <th>To</th>
              <th>Written</th>
            </tr>
          </thead>
          <tbody>{rows}</tbody>
        </table>
      </div>
      <p>
        <button type="submit" class="quiet">
          Empty the inbox
        </button>
      </p>
    </form>
  )
  return [
    <h1>Mail</h1>,
    rows.length > 0 ? table : <p class="card empty">No mail yet. Until SMTP_URL is set, it is kept here.</p>,
  ]
}

async function show(ctx: Context<{ name: string }>): Promise<Child[]> {
  const { subject, from, to, cc, bcc, replyTo, headers, html, text, attachments } = await messageOf(ctx)
  const boxes = Object.entries({ From: [from], To: to, Cc: cc, Bcc: bcc, 'Reply-To': replyTo })
  const facts = [...boxes.map(([name, list]) => [name, listed(list)]), ...Object.entries(headers)]
  const here = `${INBOX_PATH}/${ctx.params.name}`
  return [
    <Title>{subject}</Title>,
    <h1>{subject || '(no subject)'}</h1>,
    <dl class="facts">
      {facts.map(([name, value]) => value && [<dt>{name}</dt>, <dd>{value}</dd>])}
      {attachments.map(({ name }, at) => [
        <dt>Attached</dt>,
        <dd>
          <a href={`${here}/files/${at}`}>{name}</a>
        </dd>,
      ])}
    </dl>,
    html && [
      <h2>HTML</h2>,
      <iframe
        class="card"
        style="width: 100%; height: 28rem; padding: 0; background: #fff"
        title="The HTML part"
        sandbox={SANDBOX}
        src={`${here}/html`}
      />,
    ],
    <h2>Text</h2>,
    <pre class="card prose">{text}</pre>,
  ]
}

async function preview(ctx: Context<{ name: string }>): Promise<Response> {
  const { html = '', attachments } = await messageOf(ctx)
  const shown = html.replace(/(?<= src=")cid:([\w.@-]+)/g, (link, id) => {
    const file = attachments.find(({ cid }) => cid === id)
    return file ? `data:${file.type ?? 'image/png'};base64,${Buffer.from(file.content).toString('base64')}` : link
  })
  const headers = { 'content-type': 'text/html; charset=utf-8', 'content-security-policy': PREVIEW_POLICY }
  return new Response(shown.replace('<head>', '<head><base target="_blank">'), { headers })
}

export const inboxRoutes: Route = group(INBOX_PATH, { standalone: true, layout: Frame }, [
  route('/', {
    get: list,
    async post(ctx) {
      await new Inbox(ctx.app).clear()
      return ctx.redirect(INBOX_PATH)
    },
  }),
  route('/:name', show),
  route('/:name/html', preview),
  route('/:name/files/:at', {
    params: { at: field.integer() },
    async get(ctx) {
      const file = (await messageOf(ctx)).attachments[ctx.params.at]
      if (!file) throw new NotFound()
      return ctx.file(file.content, { name: file.name })
    },
  }),
])
