import type { Awaitable } from '../core/awaitable.ts'
import type { AnyField } from '../fields/value-field.ts'
import type { Component, Context } from '../http/context.ts'
import type { AnyComponent, Child, Props } from '../view/node.ts'
import type { WorkContext } from '../work/context.ts'
import type { Controller } from './controller.ts'

/** The attributes that a tag takes, by the names of its props. A field also turns text into its kind of value. */
export type AttributeRules = Readonly<Record<string, 'required' | 'optional' | AnyField>>

/** A component or a template, with the attributes that it takes. Made by `tag()`. */
export interface CheckedTag {
  readonly target: AnyComponent | string
  readonly attributes: AttributeRules
}

/** Made by `wrapTag()`. */
export interface TagWrapper {
  readonly wrap: (Original: Component<Props>, props: Props, ctx: Context) => Awaitable<Child>
}

/** A function that expressions can call. It gets the context before their arguments. */
export type Helper = (ctx: Context, ...values: never[]) => unknown

/** Another kind of template. */
export interface ViewEngine {
  /** Runs once for each file, at the start. What its result gives is trusted as HTML. */
  compile(source: string, file: string): (data: Record<string, unknown>, ctx: WorkContext) => Awaitable<string>
}

/** What an app and a module can add to templates. The app's win over a module's. */
export interface TemplateParts {
  /** A folder of templates. For an app, the default is `app/templates`. A module's have its name and a slash before theirs. */
  readonly templates?: string | URL
  /** Tags by their name, such as `site:card`: a component, the name of a template, `tag()` or `wrapTag()`. */
  readonly tags?: Readonly<Record<string, AnyComponent | string | CheckedTag | TagWrapper>>
  /** The functions that expressions can call. */
  readonly helpers?: Readonly<Record<string, Helper>>
  /** The controllers that `<p:controller>` can name. */
  readonly controllers?: Readonly<Record<string, Controller>>
  /** Other kinds of template, by the extension of their files, such as `.eta`. */
  readonly viewEngines?: Readonly<Record<string, ViewEngine>>
}

/**
 * A tag whose attributes are checked when a template is compiled. `target` is a component or the name of a template.
 *
 * @example tags: { 'site:latest': tag(Latest, { count: field.integer().default(5), heading: 'optional' }) }
 */
export function tag<P>(
  target: Component<P>,
  attributes: { readonly [Name in keyof NoInfer<P>]?: AttributeRules[string] },
): CheckedTag
export function tag(target: string, attributes: AttributeRules): CheckedTag
export function tag(target: CheckedTag['target'], attributes: object): CheckedTag {
  return { target, attributes: attributes as AttributeRules }
}

/**
 * Puts a component around the tag that had this name before.
 *
 * @example tags: { 'p:link': wrapTag((Link, props) => <Link {...props} rel="nofollow" />) }
 */
export function wrapTag(wrap: TagWrapper['wrap']): TagWrapper {
  return { wrap }
}
