import { PurlinError } from '../core/errors.ts'
import { memoise } from './memoise.ts'

type TagKind = 'ordinary' | 'void' | 'code' | 'preformatted' | 'html' | 'head' | 'title'

export interface Tag {
  /** In lower case, as a browser reads it. */
  readonly name: string
  readonly kind: TagKind
  readonly open: string
  /** The whole opening tag, where it has no attributes. */
  readonly bare: string
  readonly close: string
}

const VOID = new Set('area base br col embed hr img input link meta source track wbr'.split(' '))

function kindOf(name: string): TagKind {
  if (VOID.has(name)) return 'void'
  if (name === 'script' || name === 'style') return 'code'
  if (name === 'textarea' || name === 'pre') return 'preformatted'
  return name === 'html' || name === 'head' || name === 'title' ? name : 'ordinary'
}

export const tagNamed = memoise((written): Tag => {
  if (!/^[a-z][a-z\d._-]*$/i.test(written)) {
    throw new PurlinError('invalid_tag_name', `${JSON.stringify(written.slice(0, 80))} cannot be the name of a tag.`, {
      fix: 'Start it with a letter, and use only letters, digits and hyphens.',
    })
  }
  const name = written.toLowerCase()
  return { name, kind: kindOf(name), open: `<${written}`, bare: `<${written}>`, close: `</${written}>` }
})
