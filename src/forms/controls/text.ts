import { chunks } from '../../core/objects.ts'
import type { Kind } from '../../fields/kind.ts'
import type { Context } from '../../http/context.ts'
import { tagNamed } from '../../i18n/tags.ts'
import { type Child, type Props, ViewNode } from '../../view/node.ts'
import { ADDRESSES } from '../addresses.ts'
import { separatorOf } from '../entry.ts'
import { isNumeric } from '../texts.ts'
import { textLimits } from './limits.ts'
import { further, input, labelled, type Slot } from './slot.ts'

function area(attributes: Props, text: string | undefined): Child {
  return new ViewNode('textarea', { rows: 6, ...attributes, children: text })
}

/** The items of a list as one text. */
function joined({ entry, texts }: Slot): string | undefined {
  const separator = separatorOf(entry)
  return separator && texts.join(separator)
}

export function line(type: string): (slot: Slot, ctx: Context) => Child {
  return (slot, ctx) => {
    const { field, texts, attributes } = slot
    const inputmode = isNumeric(field.kind) ? 'decimal' : undefined
    const value = joined(slot) ?? texts[0]
    return input(type, { value, inputmode, ...textLimits(slot, field.kind, ctx), ...attributes })
  }
}

/** Not `type="email"` or `type="url"`, which refuse `jörg@müller.de` and `example.com`, and rewrite a domain's accents. */
export function address(slot: Slot, ctx: Context): Child {
  const { field, texts, attributes, entry } = slot
  const { pattern, hint } = ADDRESSES.get(entry.control) ?? {}
  const limits = textLimits(slot, field.kind, ctx)
  return input('text', {
    value: texts[0],
    inputmode: entry.control,
    dir: 'ltr',
    autocapitalize: 'none',
    spellcheck: false,
    ...limits,
    ...(hint && !limits.pattern && !field.settings.cleaners && { pattern, title: ctx.t(hint) }),
    ...attributes,
  })
}

export function textarea(slot: Slot, ctx: Context): Child {
  return area({ ...textLimits(slot, slot.field.kind, ctx), ...slot.attributes }, joined(slot) ?? slot.texts.at(-1))
}

export function hidden({ path, texts, entry }: Slot): Child {
  return (texts.length === 0 && !entry.multiple ? [''] : texts).map((value) => input('hidden', { name: path, value }))
}

/** A text for each language of the app, and for any other that the value has. One of them is enough. */
export function translated(slot: Slot, ctx: Context): Child {
  const { texts, field, path, attributes } = slot
  const held = new Map([...chunks(texts, 2)].map(([tag = '', text]) => [tag, text]))
  const names = new Intl.DisplayNames(ctx.locale, { type: 'language' })
  const tags = new Set([...ctx.languages, ...[...held.keys()].filter((tag) => tagNamed(tag) === tag)])
  return [...tags].map((lang, at) => {
    const limits = textLimits(slot, field.kind.limits.each as Kind, ctx)
    const own = {
      lang,
      dir: 'auto',
      ...limits,
      ...(at === 0 ? attributes : further(slot)),
      required: attributes.required && tags.size === 1,
    }
    const control = field.kind.limits.long
      ? area(own, held.get(lang))
      : input('text', { value: held.get(lang), ...own })
    return [input('hidden', { name: path, value: lang }), labelled(names.of(lang), control, 'part')]
  })
}
