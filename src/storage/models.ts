import { field } from '../fields/field.ts'
import { model } from '../model/model.ts'

/** Stored files are cut by this, so it can never change. */
export const CHUNK_BYTES = 256 * 1024

/** One stored file or thumbnail. Its row is written before its bytes and removed after them, so none is forgotten. */
export const Upload = model(
  'purlinUpload',
  {
    key: field.text({ max: 64 }),
    state: field.choice(['arriving', 'stored', 'released', 'leaving']),
    type: field.text({ max: 100 }),
    size: field.integer(),
    /** The row that it belongs to, once one has taken it. */
    model: field.text({ max: 60 }).optional().namesModel(),
    rowKey: field.longText().optional(),
    /** When the sweep next asks whether it is still wanted. Empty for a thumbnail, which goes with its image. */
    checkAt: field.instant().optional().index(),
  },
  { table: 'purlin_uploads', key: ['key'] },
)

/** The records whose bytes are all there. */
export const WHOLE = { state: { in: ['stored', 'released'] } } as const

export const FileChunk = model(
  'purlinFileChunk',
  { file: field.text({ max: 64 }), position: field.integer(), bytes: field.bytes() },
  { table: 'purlin_file_chunks', key: ['file', 'position'] },
)
