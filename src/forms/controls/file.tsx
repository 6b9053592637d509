import { type FileKind, sizeRefusal } from '../../fields/kinds/file.ts'
import type { Context } from '../../http/context.ts'
import { fileUrl } from '../../http/downloads.ts'
import { hasThumbnails } from '../../storage/thumbnails.ts'
import { sizeText } from '../../ui/value.tsx'
import type { Child } from '../../view/node.ts'
import { keptFile } from '../files.ts'
import { complaint } from '../problems.ts'
import { input, labelled, type Slot } from './slot.ts'

/** The files that the form holds, each with a box to untick, and an input for more. */
export function file({ entry, field, texts, path, attributes, required, shown }: Slot, ctx: Context): Child {
  const { max, types, count, thumbnails = {} } = (field.kind as FileKind).rules
  const [thumbnail] = Object.keys(thumbnails)
  const kept = texts.flatMap((token) => {
    const found = keptFile(ctx, token)
    return found ? { token, ...found } : []
  })
  const rows = kept.map(({ token, file, isNew }) => (
    <li>
      {thumbnail && !isNew && hasThumbnails(file) && <img src={fileUrl(file, { thumbnail })} alt="" />}
      <bdi>{isNew ? file.name : <a href={fileUrl(file)}>{file.name}</a>}</bdi>
      <span class="muted">{sizeText(ctx, file.size)}</span>
      {required && count === undefined
        ? input('hidden', { name: path, value: token })
        : labelled(
            ctx.t('Keep'),
            input('checkbox', {
              name: path,
              value: token,
              checked: true,
              'aria-label': ctx.t('Keep {name}', { name: file.name }),
            }),
            'option',
          )}
    </li>
  ))
  return [
    rows.length > 0 && <ul class="files">{rows}</ul>,
    input('file', {
      accept: types?.join(),
      multiple: count !== undefined && count > 1,
      'data-largest': max,
      'data-too-large': ctx.t(complaint(entry, sizeRefusal(max), shown.reader)),
      ...attributes,
      required: attributes.required && kept.length === 0,
    }),
  ]
}
