import { createRequire } from 'node:module'
import type { XmlElement, XmlError } from '@rgrove/parse-xml'
import { fileError, lineFinder, type Place } from '../../core/text-file.ts'
import { emptyOutline, type Outline, Part } from './outline.ts'

/** The elements that stand for a setting, each with its prefix and the attribute that completes its key. */
const KEYED = new Map([
  ['option', ['options', 'value']],
  ['attribute', ['attributes', 'name']],
  ['message', ['messages', 'rule']],
])

/** The parser follows no DTD and expands no entity of the file's own, so a file cannot reach for another. */
function rootOf(text: string, file: string): XmlElement {
  const { parseXml }: typeof import('@rgrove/parse-xml') = createRequire(import.meta.url)('@rgrove/parse-xml')
  try {
    return parseXml(text, { includeOffsets: true }).root as XmlElement
  } catch (error) {
    const { line = 1, message } = error as XmlError
    throw fileError({ file, line }, `This is not XML: ${message.replace(/ \(line \d+[\s\S]*/, '')}.`)
  }
}

export function outlineFromXml(written: string, file: string): Outline {
  // An XML declaration must come first, which an empty line above it should not spoil.
  const text = written.replace(/^(\s+)(<\?xml[^>]*>)/, '$2$1')
  const outline = emptyOutline(file)
  const lineOf = lineFinder(text)
  const placeOf = ({ start }: { start: number }): Place => ({ file, line: lineOf(start) })

  function attribute(element: XmlElement, name: string): string {
    const value = Object.entries(element.attributes).find(([key]) => key.toLowerCase() === name)?.[1]
    if (value) return value
    throw fileError(placeOf(element), `<${element.name}> needs a ${name}.`, `Write <${element.name} ${name}="…">.`)
  }

  function partOf(element: XmlElement, naming: string): Part {
    return fill(new Part(attribute(element, naming), placeOf(element)), element, naming)
  }

  function fill(part: Part, element: XmlElement, naming?: string): Part {
    for (const [key, value] of Object.entries(element.attributes)) {
      if (key.toLowerCase() !== naming && !/^xmlns|:/.test(key)) part.add(key, value, placeOf(element))
    }
    for (const child of element.children) {
      if ('attributes' in child) addChild(part, child)
      else if (child.type === 'text' && 'text' in child && child.text.trim()) {
        throw fileError(
          placeOf(element),
          `<${element.name}> cannot hold text of its own.`,
          'Write label="…", or <label>…</label>.',
        )
      }
    }
    return part
  }

  function addChild(part: Part, child: XmlElement): void {
    const tag = child.name.toLowerCase()
    const [prefix, key] = KEYED.get(tag) ?? []
    if (tag === 'field') part.fields.push(partOf(child, 'name'))
    else if (tag === 'button' && part === outline.form) outline.buttons.push(partOf(child, 'name'))
    else if (tag === 'section' && part === outline.form) {
      const section = partOf(child, 'title')
      outline.sections.push(section)
      part.fields.push(...section.fields)
    } else
      part.add(
        key ? `${prefix}.${attribute(child, key)}` : tag,
        child.text.trim().replace(/\s*\n\s*/g, ' '),
        placeOf(child),
      )
  }

  const root = rootOf(text, file)
  if (root.name.toLowerCase() !== 'form')
    throw fileError(placeOf(root), `<${root.name}> is not a form.`, 'Start with <form>.')
  fill(outline.form, root)
  return outline
}
