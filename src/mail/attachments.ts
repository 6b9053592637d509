import { buffer } from 'node:stream/consumers'
import type { AppServices } from '../work/app-services.ts'
import { invalidMail, oneLine } from './addresses.ts'
import type { Attachment } from './mail.ts'
import type { MailAttachment } from './message.ts'

export const MOST_ATTACHED_BYTES = 9_000_000
const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+(?:; ?[\w-]+=[\w.-]+)*$/

function sizeOf(file: Attachment): number {
  const { content, id, size } = Object(file) as { content?: unknown; id?: unknown; size: number }
  if (typeof content === 'string' || content instanceof Uint8Array) return Buffer.byteLength(content)
  if (content === undefined && typeof id === 'string') return size
  throw invalidMail(
    'An attachment must be an upload, or have text or bytes as its content.',
    "Write it like { name: 'a.pdf', content: await readFile(path) }.",
  )
}

/** Uploads are read now, so that the mail is whole even if their rows are gone by the time it is sent. */
export async function readAttachments(files: readonly Attachment[], app: AppServices): Promise<MailAttachment[]> {
  if (files.reduce((sum, file) => sum + sizeOf(file), 0) > MOST_ATTACHED_BYTES)
    throw invalidMail('The attachments of a mail are larger than 9 MB.', 'Send a link instead.')
  const read: MailAttachment[] = []
  for (const file of files) {
    const { name, type } = file
    const cid = 'cid' in file ? file.cid : undefined
    if (typeof name !== 'string' || !MEDIA_TYPE.test(type ?? 'a/b') || !/^[\w.@-]+$/.test(cid ?? 'a'))
      throw invalidMail(
        'An attachment has a bad name, type or cid.',
        "Write it like { name: 'a.csv', type: 'text/csv', content }.",
      )
    const content = 'content' in file ? Buffer.from(file.content) : await buffer(await app.uploads.open(file))
    read.push({ name: oneLine(name.slice(-255)).replace(/[/\\]/g, '_'), type, cid, content })
  }
  return read
}
