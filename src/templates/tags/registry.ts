import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { Component, Context } from '../../http/context.ts'
import { type AnyComponent, type Props, ViewNode } from '../../view/node.ts'
import { compileProps, compileSlots, type TagDefinition } from '../compile/props.ts'
import { Template } from '../component.ts'
import type { TagWrapper, TemplateParts } from '../extensions.ts'
import { viewOf } from '../run/output.ts'
import { propName } from '../syntax/nodes.ts'
import { COMPOSITION_TAGS } from './composition.ts'
import { FLOW_TAGS } from './flow.ts'
import { FORM_TAGS } from './form.ts'
import { TEXT_TAGS } from './text.ts'
import { WIDGET_TAGS } from './widgets.ts'

type Given = NonNullable<TemplateParts['tags']>[string]

export interface Registered extends TagDefinition {
  readonly component?: AnyComponent | undefined
  /** The template that it shows. */
  readonly template?: string | undefined
}

/** The slots of a tag, for a template. A component gets them as props. */
const SLOTS = Symbol('slots')

function componentTag(definition: Registered & { readonly component: AnyComponent }): Registered {
  return {
    ...definition,
    compile(element, compiler) {
      const attributes = compileProps(element, compiler, { rules: definition.attributes })
      const slots = compileSlots(element, compiler, false)
      return (scope, output) => {
        const [props, filled] = [attributes(scope), slots(scope)]
        for (const [name, view] of filled) props[propName(name) || 'children'] = view
        output.add(new ViewNode(definition.component, definition.template ? { ...props, [SLOTS]: filled } : props))
      }
    },
  }
}

function templateComponent(name: string): Component<Props & { [SLOTS]?: Map<string, unknown> }> {
  return ({ children, [SLOTS]: slots = [], ...data }) =>
    new ViewNode(Template, { name, data, children, slots: Object.fromEntries(slots) })
}

function wrapped(original: Registered, { wrap }: TagWrapper): Registered {
  const { component, compile } = original
  if (component) {
    const Original: Component<Props> = (props) => new ViewNode(component, props)
    // The wrapper may give the original other values than the template does.
    return componentTag({
      ...original,
      takesOthers: true,
      check: undefined,
      component: (props, ctx) => wrap(Original, props, ctx),
    })
  }
  return {
    ...original,
    compile(element, compiler) {
      // The wrapper decides whether the original is shown, so nothing in it is sure to be reached.
      const step = compiler.within(element, () => compile?.(element, compiler), false)
      const attributes = compileProps(element, compiler)
      return (scope, output) => {
        const Wrapper = (props: Props, ctx: Context) => wrap(() => step && viewOf(step, scope), props, ctx)
        output.add(new ViewNode(Wrapper, attributes(scope)))
      }
    },
  }
}

function register(name: string, given: Given, tags: ReadonlyMap<string, Registered>): Registered {
  const refusal = (problem: string, fix?: string) =>
    new PurlinError('invalid_tag', `The tag "${name}" ${problem}`, { fix })
  const before = tags.get(name)
  if (!/^[a-z][a-z\d-]*:[a-z][a-z\d-]*$/.test(name))
    throw refusal('is not named like "site:card".', 'Give it a prefix, in lower case.')
  if (before?.belongs) throw refusal('only means something within another, and cannot be replaced.')
  if (typeof given === 'object' && given && 'wrap' in given) {
    if (before) return wrapped(before, given)
    throw refusal('does not exist, so it cannot be wrapped.', suggest(name, tags.keys()))
  }
  const { target, attributes: rules } =
    typeof given === 'object' && given ? given : { target: given, attributes: undefined }
  const attributes = rules && Object.fromEntries(Object.entries(rules).map(([key, rule]) => [propName(key), rule]))
  if (typeof target === 'function') return componentTag({ component: target, attributes })
  if (typeof target === 'string')
    return componentTag({ component: templateComponent(target), template: target, attributes })
  throw refusal('is neither a component nor the name of a template.', 'Check its import.')
}

/** The standard tags, and then what each part adds, replaces or wraps. */
export function registerTags(parts: readonly TemplateParts[]): Map<string, Registered> {
  const tags = new Map<string, Registered>(
    Object.entries({ ...FLOW_TAGS, ...COMPOSITION_TAGS, ...TEXT_TAGS, ...FORM_TAGS }),
  )
  for (const [name, widget] of Object.entries(WIDGET_TAGS)) tags.set(name, componentTag(widget))
  for (const [name, given] of parts.flatMap((part) => Object.entries(part.tags ?? {})))
    tags.set(name, register(name, given, tags))
  return tags
}
