import { type JsonNode, parseJson } from '../../core/json-file.ts'
import { fileError } from '../../core/text-file.ts'
import { emptyOutline, type Outline, Part } from './outline.ts'

function entriesIn(node: JsonNode | undefined, what: string): [string, JsonNode][] {
  if (node && !node.entries) throw fileError(node, `${what} must be an object.`, 'Write it in { }.')
  return [...(node?.entries ?? [])]
}

function textIn(node: JsonNode): string {
  if (node.entries || node.items) throw fileError(node, 'A text, a number, true or false belongs here.')
  return String(node.value ?? '')
}

function addSetting(part: Part, key: string, node: JsonNode): void {
  if (node.entries) for (const [name, inner] of node.entries) part.add(`${key}.${name}`, textIn(inner), inner)
  else if (node.items && key.toLowerCase() === 'options')
    for (const item of node.items) part.add(`options.${textIn(item)}`, textIn(item), item)
  else part.add(key, (node.items ?? [node]).map(textIn).join(), node)
}

function partOf(name: string, node: JsonNode): Part {
  const part = new Part(name, node)
  for (const [key, inner] of entriesIn(node, `"${name}"`)) {
    if (key.toLowerCase() === 'fields') part.fields.push(...partsIn(inner, '"fields"'))
    else addSetting(part, key, inner)
  }
  return part
}

function partsIn(node: JsonNode, what: string): Part[] {
  return entriesIn(node, what).map(([name, inner]) => partOf(name, inner))
}

export function outlineFromJson(text: string, file: string): Outline {
  const outline = emptyOutline(file)
  const { form, sections, buttons } = outline
  for (const [key, node] of entriesIn(parseJson(text, file), 'The form')) {
    const word = key.toLowerCase()
    if (word === 'fields') form.fields.push(...partsIn(node, '"fields"'))
    else if (word === 'buttons') buttons.push(...partsIn(node, '"buttons"'))
    else if (word !== 'sections') addSetting(form, key, node)
    else {
      sections.push(...partsIn(node, '"sections"'))
      form.fields.push(...sections.flatMap(({ fields }) => fields))
    }
  }
  return outline
}
