import { note } from '../core/timing/timer.ts'
import { field } from '../fields/field.ts'
import { type EnqueueOptions, type Job, job } from '../jobs/job.ts'
import type { HasDb } from '../work/context.ts'
import { hostOf } from '../work/host.ts'
import type { MailHost } from './mail-host.ts'
import { type MailMessage, type PackedMail, packMail, unpackMail } from './message.ts'

const LARGEST = { max: 15_000_000 }

const PAYLOAD = {
  to: field.json<string[]>(),
  subject: field.longText({ min: 0 }),
  // It may hold a link that signs somebody in.
  letter: field.json<PackedMail['letter']>(LARGEST).secret(),
  files: field.json<PackedMail['files']>(LARGEST).optional(),
}

/** With the usual waits, the attempts span a day. */
export const deliverMail: Job<typeof PAYLOAD> = job('purlin.mail', {
  payload: PAYLOAD,
  attempts: 12,
  async run(payload, ctx) {
    const message = unpackMail({ letter: payload.letter, files: payload.files ?? [] })
    const refused = await hostOf<MailHost>(ctx).mailTransport.send(message, payload.to)
    // Each in a job of its own, so that those who have the mail do not get it again.
    await ctx.db.transaction(async () => {
      for (const address of refused ?? []) await deliverMail.enqueue(ctx, { ...payload, to: [address] })
    })
  },
})

export function queueMail(holder: HasDb, message: MailMessage, when: EnqueueOptions): Promise<string> {
  const { letter, files } = packMail(message)
  const to = [...new Set([...message.to, ...message.cc, ...message.bcc].map(({ email }) => email))]
  const payload = { to, subject: message.subject, letter, files: files.length > 0 ? files : null }
  note('mail', { to, subject: message.subject })
  // As nobody, so that it is still sent if its sender's account is closed meanwhile.
  return deliverMail.enqueue(holder, payload, { ...when, as: null })
}
