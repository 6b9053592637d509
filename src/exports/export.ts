import { Readable } from 'node:stream'
import { NotFound, PurlinError } from '../core/errors.ts'
import type { Context } from '../http/context.ts'
import type { Reply } from '../http/replies/reply.ts'
import type { RequestContext } from '../http/request-context.ts'
import type { WorkContext } from '../work/context.ts'
import type { ExportDocument, ExportFormat, Writer } from './document.ts'
import { paced } from './pacing.ts'

const TYPES: Readonly<Record<ExportFormat, string>> = {
  csv: 'text/csv; charset=utf-8',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  pdf: 'application/pdf',
  json: 'application/json; charset=utf-8',
  xml: 'application/xml; charset=utf-8',
}

const WRITERS: Readonly<Record<ExportFormat, () => Promise<Writer>>> = {
  csv: async () => (await import('./csv.ts')).writeCsv,
  xlsx: async () => (await import('./xlsx/write.ts')).writeXlsx,
  pdf: async () => (await import('./pdf/write.ts')).writePdf,
  json: async () => (await import('./json.ts')).writeJson,
  xml: async () => (await import('./xml.ts')).writeXml,
}

/** File systems allow 255 bytes, and a character can take four. */
const LONGEST_NAME = 60
/** How long a client may take nothing, while its export holds a connection. */
const PATIENCE_MS = 120_000

export interface ExportFile {
  /** The document's title, with the format's extension. */
  readonly name: string
  readonly type: string
  /** It can be read once. */
  readonly content: AsyncIterable<Uint8Array | string>
}

function fileName(title: string, format: ExportFormat): string {
  const allowed = title.replace(/[\p{Cc}\p{Bidi_Control}\s\\/:*?"<>|]+/gu, ' ').replace(/^[ .]+/, '')
  return `${[...allowed].slice(0, LONGEST_NAME).join('').trimEnd() || 'export'}.${format}`
}

async function written(ctx: WorkContext, document: ExportDocument, format: ExportFormat): Promise<ExportFile> {
  const write = Object.hasOwn(WRITERS, format) && (await WRITERS[format]())
  if (!write) throw new NotFound()
  return { name: fileName(document.title, format), type: TYPES[format], content: await write(ctx, document) }
}

/** A document as a file, such as for a mail. It rejects if the format cannot hold the document. */
export function exportFile(ctx: WorkContext, document: ExportDocument, format: ExportFormat): Promise<ExportFile> {
  return written(ctx, paced(ctx, document), format)
}

/** A document as a download. Rows are read as fast as the client takes them, and no longer than it stays. */
export async function exportReply(ctx: Context, document: ExportDocument, format: ExportFormat): Promise<Reply> {
  const { socket } = (ctx as unknown as RequestContext).request
  const gone = (): PurlinError => new PurlinError('client_left', 'The client has left.', { status: 499 })
  // A writer may read every row before it sends a byte, and until then no stream would notice.
  function checkClient(): void {
    if (socket.destroyed) throw gone()
  }
  const { name, type, content } = await written(ctx, paced(ctx, document, checkClient), format)
  async function* whileTaken(): AsyncGenerator<Uint8Array | string> {
    for await (const piece of content) {
      const timer = setTimeout(() => body.destroy(gone()), PATIENCE_MS).unref()
      try {
        yield piece
      } finally {
        clearTimeout(timer)
      }
    }
  }
  const body = Readable.from(whileTaken(), { objectMode: false })
  return ctx.file(body, { name, type, download: true })
}
