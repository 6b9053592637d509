import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import { NotFound, PurlinError } from '../core/errors.ts'
import type { Context } from '../http/context.ts'
import type { Reply } from '../http/replies/reply.ts'
import type { RequestContext } from '../http/request-context.ts'
import type { WorkContext } from '../work/context.ts'
import type { ExportDocument, ExportFormat, ExportRow, ExportTable, Writer } from './document.ts'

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
const ROWS_PER_TURN = 500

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

/** SQLite gives rows without ever waiting, so other requests are given a turn. Then `check` may end the reading. */
function paced(document: ExportDocument, check?: () => void): ExportDocument {
  async function* rowsOf(table: ExportTable): AsyncGenerator<ExportRow> {
    let count = 0
    for await (const row of table.rows()) {
      yield row
      if (++count % ROWS_PER_TURN > 0) continue
      await setImmediate()
      check?.()
    }
  }
  const parts = document.parts.map((part) => {
    if (!('table' in part)) return part
    const { name, title, columns } = part.table
    return { table: { name, title, columns, count: () => part.table.count(), rows: () => rowsOf(part.table) } }
  })
  return { ...document, parts }
}

async function written(ctx: WorkContext, document: ExportDocument, format: ExportFormat): Promise<ExportFile> {
  const write = Object.hasOwn(WRITERS, format) && (await WRITERS[format]())
  if (!write) throw new NotFound()
  return { name: fileName(document.title, format), type: TYPES[format], content: await write(ctx, document) }
}

/** A document as a file, such as for a mail. It rejects if the format cannot hold the document. */
export function exportFile(ctx: WorkContext, document: ExportDocument, format: ExportFormat): Promise<ExportFile> {
  return written(ctx, paced(document), format)
}

/** A document as a download. Rows are read as fast as the client takes them, and no longer than it stays. */
export async function exportReply(ctx: Context, document: ExportDocument, format: ExportFormat): Promise<Reply> {
  const { socket } = (ctx as unknown as RequestContext).request
  // A writer may read every row before it sends a byte, and until then no stream would notice.
  const checkClient = (): void => {
    if (socket.destroyed) throw new PurlinError('client_left', 'The client has left.', { status: 499 })
  }
  const { name, type, content } = await written(ctx, paced(document, checkClient), format)
  return ctx.file(Readable.from(content, { objectMode: false }), { name, type, download: true })
}
