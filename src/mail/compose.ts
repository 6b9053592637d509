import { randomUUID } from 'node:crypto'
import { domainToASCII } from 'node:url'
import { dueTime } from '../jobs/queue.ts'
import { assembleDocument } from '../view/document.ts'
import type { Child } from '../view/node.ts'
import { render } from '../view/renderer.ts'
import { BackgroundContext } from '../work/background.ts'
import type { HasDb, WorkContext } from '../work/context.ts'
import { callerBehind, hostOf, originOf } from '../work/host.ts'
import { invalidMail, mailboxOf, oneLine, type Recipient } from './addresses.ts'
import { readAttachments } from './attachments.ts'
import { withAbsoluteLinks } from './links.ts'
import type { AnyTemplate, Envelope } from './mail.ts'
import type { MailHost } from './mail-host.ts'
import type { MailMessage } from './message.ts'
import { senderOf } from './senders.ts'

/** The fewest that an SMTP server must take. */
const MOST_RECIPIENTS = 100
const LONGEST_SUBJECT = 500
const LARGEST_BODY = 1_000_000
const OWN_HEADERS = /^(?:from|sender|to|cc|bcc|reply-to|subject|date|message-id|return-path|mime-version|content-.*)$/i

/** Renders a template for its recipient, and checks all that goes into a header. */
export async function compose(
  holder: HasDb,
  envelope: Envelope,
  template: AnyTemplate,
  props: unknown,
): Promise<MailMessage> {
  const host = hostOf<MailHost>(holder)
  const boxes = (role: 'to' | 'cc' | 'bcc' | 'replyTo') =>
    [envelope[role] ?? []].flat().map((one) => mailboxOf(one, role))
  const [to, cc, bcc, replyTo] = [boxes('to'), boxes('cc'), boxes('bcc'), boxes('replyTo')]
  const count = to.length + cc.length + bcc.length
  if (count === 0 || count > MOST_RECIPIENTS)
    throw invalidMail(`A mail cannot have ${count} recipients.`, `Give from 1 to ${MOST_RECIPIENTS}, or send several.`)

  await host.assemble()
  const ctx = await contextFor(holder, envelope, host)
  const { subject, text, html } = await ctx.during(async () => {
    const content = await host.templateFor(template)(props as never, ctx)
    if (typeof content?.subject !== 'string' || (content.html === undefined && typeof content.text !== 'string'))
      throw invalidMail('A mail template gave no subject or no body.', 'Return { subject, html } or { subject, text }.')
    const page = content.html === undefined ? undefined : await htmlOf(content.html, ctx, host)
    return { subject: content.subject, text: content.text ?? (await textOf(page as string)), html: page }
  })
  if (Buffer.byteLength(text + (html ?? '')) > LARGEST_BODY)
    throw invalidMail('The text and the HTML of a mail are larger than 1 MB.', 'Attach what is large, or link to it.')

  const sender = senderOf(envelope.sender, ctx, host)
  const now = host.app.clock.now()
  return {
    id: `<${randomUUID()}@${domainToASCII(sender.from.email.split('@')[1] as string)}>`,
    date: new Date(Math.max(now.getTime(), dueTime(now, envelope).getTime())),
    ...sender,
    ...{ to, cc, bcc, replyTo },
    subject: oneLine(subject.slice(0, LONGEST_SUBJECT)),
    text: storable(text),
    html: html && storable(html),
    headers: headersOf(envelope.headers),
    attachments: await readAttachments(envelope.attachments ?? [], host.app),
  }
}

function storable(text: string): string {
  return text.toWellFormed().replaceAll('\0', '')
}

/** Someone who writes to themselves reads what they are reading now, even if their profile does not say. */
async function contextFor(holder: HasDb, envelope: Envelope, host: MailHost): Promise<BackgroundContext> {
  const [first = '']: readonly Recipient[] = [envelope.to].flat()
  const { email, language, timeZone } = typeof first === 'string' ? { email: first } : first
  const user = await callerBehind(holder).actor()
  const origin = originOf(holder)
  const own = user?.email === email ? origin : undefined
  // Read like Accept-Language: the first gives the language, and the page's format the region that it lacks.
  const wanted = [envelope.language ?? language, own?.locale, own?.format.locale].filter(Boolean).join()
  const reader = { language: wanted, timeZone: timeZone ?? own?.timeZone }
  return new BackgroundContext(host, { user, reader, siteName: origin?.siteName })
}

async function htmlOf(view: Child, ctx: WorkContext, { components }: MailHost): Promise<string> {
  const onCaught = (err: unknown) =>
    ctx.log.error({ category: 'mail', err }, 'Part of a mail failed, and its fallback was sent.')
  const html = assembleDocument(await render(view, ctx, onCaught, components), ctx.locale, ctx.direction)
  return withAbsoluteLinks(html, ctx)
}

async function textOf(html: string): Promise<string> {
  const { convert } = await import('html-to-text')
  const headings = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6'].map((selector) => ({ selector, options: { uppercase: false } }))
  return convert(html, {
    wordwrap: false,
    selectors: [
      ...headings,
      { selector: 'a', options: { hideLinkHrefIfSameAsText: true, linkBrackets: ['<', '>'] } },
      { selector: 'img', format: 'skip' },
      { selector: 'table', format: 'dataTable', options: { uppercaseHeaderCells: false, maxColumnWidth: 1000 } },
    ],
  })
}

function headersOf(given: Readonly<Record<string, string>> = {}): Record<string, string> {
  const bad = Object.keys(given).find((name) => !/^[a-z][\w-]{0,75}$/i.test(name) || OWN_HEADERS.test(name))
  if (bad === undefined) return Object.fromEntries(Object.entries(given).map(([name, text]) => [name, oneLine(text)]))
  throw invalidMail(`A mail cannot be given the header ${JSON.stringify(bad)}.`, 'Use its own option, if it has one.')
}
