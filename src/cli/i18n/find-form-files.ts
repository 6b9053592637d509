import { dirname, extname, posix } from 'node:path'
import { sentenceCase } from '../../core/names.ts'
import { type Place, readTextFile } from '../../core/text-file.ts'
import { optionsIn } from '../../forms/from-file/fields.ts'
import { outlineFromIni } from '../../forms/from-file/ini.ts'
import { outlineFromJson } from '../../forms/from-file/json.ts'
import type { Outline, Part } from '../../forms/from-file/outline.ts'
import { outlineFromXml } from '../../forms/from-file/xml.ts'
import type { Findings } from './extractor.ts'
import { type Call, textsOf } from './syntax.ts'

const READERS = new Map([
  ['.ini', outlineFromIni],
  ['.json', outlineFromJson],
  ['.xml', outlineFromXml],
])

/** The texts of the file that a call of `formFile()` names: by a path, or by a URL beside the script. */
export function findInFormFile({ arguments: [source] }: Call, caller: Place, findings: Findings): void {
  const isUrl = source?.type === 'NewExpression'
  const [name = ''] = textsOf(isUrl ? source.arguments[0] : source)
  const read = READERS.get(extname(name).toLowerCase())
  if (!read) {
    findings.warn(caller, "This form's file is not named here, so its texts were not found.")
    return
  }
  const file = posix.join(isUrl ? dirname(caller.file) : '.', name)
  findInOutline(read(readTextFile(file), file), findings)
}

export function findInOutline({ form, sections, buttons }: Outline, findings: Findings): void {
  function add(part: Part, ...texts: (string | undefined)[]): void {
    for (const text of texts) if (text) findings.add({ ...part.place, text })
  }
  function addField(part: Part): void {
    add(part, part.get('label') ?? sentenceCase(part.name), part.get('help'), part.get('add'))
    add(part, ...optionsIn(part).values(), ...part.under('messages').map(({ value }) => value))
    part.fields.forEach(addField)
  }
  for (const section of sections) add(section, section.name, section.get('help'))
  form.fields.forEach(addField)
  for (const button of buttons) add(button, button.get('label') ?? button.name)
}
