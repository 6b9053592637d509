import { parseIni } from '../../core/ini.ts'
import { fileError } from '../../core/text-file.ts'
import { emptyOutline, type Outline, Part } from './outline.ts'

const HEADING = /^(section|button|field)[\s:]+(.+)$/i

export function outlineFromIni(text: string, file: string): Outline {
  const outline = emptyOutline(file)
  for (const heading of parseIni(text, file)) {
    const [, word = 'field', name = heading.name] = HEADING.exec(heading.name) ?? []
    const sort = /^(?:form)?$/i.test(heading.name) ? 'form' : word.toLowerCase()
    const [groupName, inner] = sort === 'field' ? name.split(/\.(.*)/s) : []
    const part = sort === 'form' ? outline.form : new Part(inner ?? name, heading)
    for (const entry of heading.entries) part.add(entry.key, entry.value, entry)

    if (sort === 'section') outline.sections.push(part)
    else if (sort === 'button') outline.buttons.push(part)
    else if (inner !== undefined) {
      const group = outline.form.fields.find((field) => field.name === groupName)
      if (!group) throw fileError(heading, `No group "${groupName}" comes before this.`, `Put [${groupName}] above it.`)
      group.fields.push(part)
    } else if (sort === 'field') {
      outline.form.fields.push(part)
      outline.sections.at(-1)?.fields.push(part)
    }
  }
  return outline
}
