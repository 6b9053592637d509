import { buffer } from 'node:stream/consumers'
import { NotFound } from '../core/errors.ts'
import { optionalPackage } from '../core/optional-package.ts'
import type { StoredFile, Thumbnail } from '../fields/kinds/file.ts'
import { hasCode } from '../sql/database-error.ts'
import { Upload } from './models.ts'
import type { FileShelf } from './shelf.ts'

export const THUMBNAIL_TYPE = 'image/webp'

/** A small file can unfold into gigabytes. */
const MOST_PIXELS = 64_000_000
const SOURCES = /^image\/(?:jpeg|png|apng|gif|webp|avif|tiff)$/

export function hasThumbnails({ type }: StoredFile): boolean {
  return SOURCES.test(type)
}

async function shrink(image: Uint8Array, { width, height, crop }: Thumbnail): Promise<Uint8Array> {
  const { default: sharp } = await optionalPackage('sharp', 'A thumbnail', () => import('sharp'))
  return sharp(image, { limitInputPixels: MOST_PIXELS })
    .autoOrient()
    .resize({ width, height, fit: crop ? 'cover' : 'inside', withoutEnlargement: true })
    .webp()
    .toBuffer()
    .catch(() => Promise.reject(new NotFound('This image is damaged, or too large to make a thumbnail of.')))
}

export function thumbnailKey({ id }: StoredFile, { width, height, crop }: Thumbnail): string {
  return `${id}-${width}${crop ? 'c' : 'x'}${height}`
}

/** A smaller copy of an image, without its metadata. It is made at first use, and then stored. */
export async function thumbnailOf(shelf: FileShelf, file: StoredFile, size: Thumbnail): Promise<Uint8Array> {
  if (!hasThumbnails(file)) throw new NotFound('This file has no thumbnail.')
  const key = thumbnailKey(file, size)
  const record = await shelf.app.db(Upload).find(key)
  if (record?.state === 'stored') return buffer(await shelf.open({ id: key }))

  const bytes = await shrink(await buffer(await shelf.open(file)), size)
  // Another request may be storing the same one.
  await shelf
    .write(key, THUMBNAIL_TYPE, bytes, null)
    .catch((error) => hasCode(error, 'unique_violation') || Promise.reject(error))
  return bytes
}
