import { ATTRIBUTES, type Outline, Part } from '../../forms/from-file/outline.ts'
import {
  attributeOf,
  DATA_ATTRIBUTE,
  type Element,
  elementsIn,
  fixedText,
  type Node,
  propName,
} from '../syntax/nodes.ts'
import { phraseOf } from '../syntax/phrase.ts'
import type { Source } from '../syntax/source.ts'

/** The tags with this name that belong to a form or a group, however deep in its markup. */
export function declaredIn(nodes: readonly Node[], tag: string): Element[] {
  return elementsIn(nodes).flatMap((element) => {
    if (element.tag === tag) return element
    return element.tag === 'p:field' || element.tag === 'p:form' ? [] : declaredIn(element.children, tag)
  })
}

/** What a `<p:form>` declares, as a form file would say it. So both follow the same rules, with the same errors. */
export function outlineOf(form: Element, source: Source): Outline {
  function partOf(element: Element, isSetting: (name: string) => boolean): Part {
    const part = new Part(fixedText(attributeOf(element, 'name')) ?? '', source.placeOf(element.at))
    for (const attribute of element.attributes.filter(({ name }) => isSetting(name))) {
      const { name, value, at } = attribute
      const text = fixedText(attribute)
      if (text === undefined)
        source.report(
          at,
          `"${name}" of <${element.written}> cannot have an expression.`,
          'Write it out. Texts are translated as they are.',
        )
      else if (ATTRIBUTES.includes(name) || DATA_ATTRIBUTE.test(name))
        part.add(`attributes.${name}`, text, source.placeOf(at))
      else part.add(propName(name), value ? text : 'yes', source.placeOf(at))
    }
    return part
  }

  function fieldOf(element: Element): Part {
    const part = partOf(element, (name) => name !== 'name' && name !== 'id')
    for (const child of elementsIn(element.children, 'p:option', 'p:message')) {
      const [prefix, key] = child.tag === 'p:option' ? ['options', 'value'] : ['messages', 'rule']
      const name = fixedText(attributeOf(child, key))
      if (name !== undefined)
        part.add(`${prefix}.${key === 'rule' ? propName(name) : name}`, textIn(child, source), source.placeOf(child.at))
    }
    part.fields.push(...declaredIn(element.children, 'p:field').map(fieldOf))
    return part
  }

  function buttonOf(element: Element): Part {
    const part = partOf(element, (name) => name === 'checks')
    part.add('label', textIn(element, source), part.place)
    return part
  }

  const whole = partOf(form, (name) => ['name', 'bots', 'captcha'].includes(name))
  whole.fields.push(...declaredIn(form.children, 'p:field').map(fieldOf))
  return { form: whole, sections: [], buttons: declaredIn(form.children, 'p:button').map(buttonOf) }
}

export function textIn(element: Element, source: Source): string {
  const other = element.children.find((node) => node.is !== 'text')
  if (other) source.report(other.at, `<${element.written}> can hold only text.`, 'It is translated as it is.')
  return phraseOf(element.children).text
}
