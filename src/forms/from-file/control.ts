import { nearestName, suggest } from '../../core/suggest.ts'
import { fileError } from '../../core/text-file.ts'
import type { AnyField } from '../../fields/value-field.ts'
import { BUILT_IN } from '../controls/built-in.ts'
import { invalidForm } from '../entry.ts'
import { optionsIn } from './fields.ts'
import type { Part } from './outline.ts'

const NEED_OPTIONS = ['select', 'radios', 'checkboxes', 'picker']

/** Checked here, because whoever edits the file would otherwise learn of a mistake from a broken page. */
export function controlIn(part: Part, field: AnyField | undefined, own: readonly string[]): string | undefined {
  return part.get('control', (written) => {
    const names = [...own, ...BUILT_IN.keys()]
    const name = names.find((known) => known.toLowerCase() === written.toLowerCase())
    if (!name) {
      const fix = nearestName(written, names)
        ? suggest(written, names)
        : `Choose from: ${names.join(', ')}. List one of the app's own under controls in formFile().`
      throw invalidForm(`There is no control "${written}".`, fix)
    }
    if (!field || own.includes(name)) return name
    const { min, max, choices } = field.kind.limits
    if (name === 'range' && (min === undefined || max === undefined)) throw invalidForm('A range needs min and max.')
    if (NEED_OPTIONS.includes(name) && !choices && field.kind.name !== 'boolean' && optionsIn(part).size === 0)
      throw invalidForm(`"${part.name}" has nothing to choose from.`, 'Add a line like: options = small, large')
    return name
  })
}

export function attributesIn(part: Part): Record<string, string | true> {
  const settings = part.under('attributes')
  const script = settings.find(({ key }) => /^on/i.test(key))
  if (script) throw fileError(script, `The attribute ${script.key} would run its text as code.`, 'Remove it.')
  return Object.fromEntries(settings.map(({ key, value }) => [key, value || true]))
}
