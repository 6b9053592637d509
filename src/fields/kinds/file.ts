import { PurlinError } from '../../core/errors.ts'
import { pluralMessage } from '../../core/message.ts'
import { isPlainObject } from '../../core/objects.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { type Kind, Refusal, refuse } from '../kind.ts'
import { isStorableText } from './text.ts'

/** What a row holds for a file. The bytes are in the app's storage. */
export interface StoredFile {
  readonly id: string
  /** The name that it was uploaded under. It is never used as a path. */
  readonly name: string
  /** The media type, as told by the content. */
  readonly type: string
  /** In bytes. */
  readonly size: number
}

export interface Thumbnail {
  readonly width: number
  readonly height: number
  /** Fills the box and cuts off the rest, rather than fitting inside it. */
  readonly crop?: boolean
}

export interface FileFieldOptions {
  /** The most bytes of one file. Default: 10 MB. */
  readonly max?: number
  /** The media types allowed, such as `application/pdf` or `image/*`. SVG must be named itself. Default: any. */
  readonly types?: readonly string[]
  /** Makes the value a list of at most this many files. */
  readonly count?: number
  /** Smaller copies of images, by name. They need the package `sharp`. */
  readonly thumbnails?: Readonly<Record<string, Thumbnail>>
}

export interface FileKind extends Kind<StoredFile | StoredFile[]> {
  readonly rules: FileFieldOptions & { readonly max: number }
}

export const LONGEST_FILE_NAME = 255
export const MOST_FILES = 100
const LARGEST_THUMBNAIL = 4000

/** Names that people write for a type, and that no file's content is ever found to have. */
const OTHER_NAMES = new Map(
  Object.entries({
    'image/jpg': 'image/jpeg',
    'image/pjpeg': 'image/jpeg',
    'image/svg': 'image/svg+xml',
    'image/tif': 'image/tiff',
    'audio/mp3': 'audio/mpeg',
    'audio/x-wav': 'audio/wav',
    'video/mov': 'video/quicktime',
    'text/xml': 'application/xml',
    'text/json': 'application/json',
    'text/rtf': 'application/rtf',
    'application/csv': 'text/csv',
    'application/x-pdf': 'application/pdf',
    'application/x-zip-compressed': 'application/zip',
  }),
)

export function isFile(kind: Kind): kind is FileKind {
  return kind.name === 'file'
}

/** The files in a value of a file field, however many it holds. */
export function filesIn(value: unknown): StoredFile[] {
  return [(value ?? []) as StoredFile | StoredFile[]].flat()
}

/** A limit as people say it, but never rounded. */
export function sizeText(bytes: number): string {
  const step = [3, 2, 1].find((power) => bytes % 1000 ** power === 0 || bytes % 1024 ** power === 0)
  if (!step) return `${bytes} B`
  const isDecimal = bytes % 1000 ** step === 0
  return `${bytes / (isDecimal ? 1000 : 1024) ** step} ${(isDecimal ? ['kB', 'MB', 'GB'] : ['KiB', 'MiB', 'GiB'])[step - 1]}`
}

export function sizeRefusal(max: number): Refusal {
  return refuse('A file can be at most {max}.', { max: sizeText(max) }, 'max')
}

export function tooManyFiles(count: number): Refusal {
  return new Refusal(pluralMessage('Choose at most {n} file.', 'Choose at most {n} files.', count), 'count')
}

export function typeRefusal(type: string, types: readonly string[] | undefined): Refusal | undefined {
  const isCovered = (allowed: string): boolean =>
    allowed === type || (allowed.endsWith('/*') && type.startsWith(allowed.slice(0, -1)) && type !== 'image/svg+xml')
  if (!types || types.some(isCovered)) return undefined
  return refuse('This is a file of the type {type}. Choose one of: {types}.', { type, types: types.join(', ') }, 'type')
}

function acceptFile(value: unknown): StoredFile | Refusal {
  const { id, name, type, size } = isPlainObject(value) ? value : ({} as Record<string, unknown>)
  const isName =
    typeof name === 'string' && name !== '' && [...name].length <= LONGEST_FILE_NAME && isStorableText(name)
  const isWhole = isName && typeof id === 'string' && typeof type === 'string' && typeof size === 'number'
  return isWhole && /^[\da-f]{32}$/.test(id) ? { id, name, type, size } : refuse('Upload a file.')
}

function checkOptions(options: FileFieldOptions): void {
  refuseUnknownOptions('field.file()', options, ['max', 'types', 'count', 'thumbnails'])
  const { max = 1, types = [], count = 1, thumbnails = {} } = options
  const isUpTo = (most: number, ...numbers: number[]): boolean =>
    numbers.every((n) => Number.isInteger(n) && n >= 1 && n <= most)
  const fix =
    (!isUpTo(Number.MAX_SAFE_INTEGER, max) && 'Give max as a number of bytes.') ||
    (!isUpTo(MOST_FILES, count) && `Give a count from 1 to ${MOST_FILES}.`) ||
    (!types.every((type) => /^[a-z]+\/(?:\*|[a-z\d.+-]+)$/.test(type)) &&
      'Give types like image/* or application/pdf.') ||
    (!Object.values(thumbnails).every(({ width, height }) => isUpTo(LARGEST_THUMBNAIL, width, height)) &&
      `Give each thumbnail a width and a height from 1 to ${LARGEST_THUMBNAIL}.`)
  if (fix) throw new PurlinError('invalid_field', 'field.file() cannot work with these options.', { fix })
}

export function fileKind(options: FileFieldOptions): FileKind {
  checkOptions(options)
  const { max = 10_000_000, count } = options
  const types = options.types && [...new Set(options.types.map((type) => OTHER_NAMES.get(type) ?? type))]
  return {
    name: 'file',
    column: { type: 'json' },
    limits: { max },
    rules: { ...options, max, types },
    accept(value) {
      if (count === undefined) return acceptFile(value)
      if (!Array.isArray(value)) return refuse('Upload a file.')
      const files = Array.from(value, acceptFile)
      return files.find((file) => file instanceof Refusal) ?? (files as StoredFile[])
    },
    limit(value) {
      const files = filesIn(value)
      if (files.length > (count ?? 1)) return tooManyFiles(count ?? 1)
      return files.map(({ size, type }) => (size > max ? sizeRefusal(max) : typeRefusal(type, types))).find(Boolean)
    },
    parse: () => refuse('Upload a file.'),
    format: (value) =>
      filesIn(value)
        .map(({ name }) => name)
        .join(', '),
  }
}
