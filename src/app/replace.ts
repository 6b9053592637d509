import { PurlinError } from '../core/errors.ts'
import type { Component } from '../http/context.ts'
import { Page } from '../http/routing/page.ts'
import { type AnyTemplate, Mail, type MailTemplate } from '../mail/mail.ts'
import type { AnyComponent } from '../view/node.ts'
import { standingIn } from '../view/replaced.ts'
import type { AnyRecipe } from './services/container.ts'
import { type Lifetime, type Recipe, Service } from './services/service.ts'

/** Made by `replace()`. */
export interface Replacement {
  readonly original: unknown
  readonly substitute: unknown
}

/**
 * Puts something of one's own in the place of a page, a component, a mail or a service. For `replacements`.
 * A page is named by its route or path, and keeps the original's `require`, filters and other methods.
 *
 * @example replace('sales.topic', page({ get: showTopic }))
 */
export function replace(route: string, page: Page): Replacement
export function replace<Props>(original: Mail<Props>, template: NoInfer<MailTemplate<Props>>): Replacement
export function replace<T, L extends Lifetime>(
  original: Service<T, L>,
  recipe: NoInfer<Recipe<T, L> | Recipe<T, L>['create']>,
): Replacement
export function replace<Props>(original: Component<Props>, component: NoInfer<Component<Props>>): Replacement
export function replace(original: unknown, substitute: unknown): Replacement {
  const isFunction = typeof substitute === 'function'
  if (original instanceof Service) return { original, substitute: isFunction ? { create: substitute } : substitute }
  const fits =
    typeof original === 'string'
      ? substitute instanceof Page
      : isFunction && (original instanceof Mail || typeof original === 'function')
  if (fits) return { original, substitute }
  throw new PurlinError('invalid_replacement', 'replace() was given two things that do not go together.', {
    fix: "Give a route's name and a page(), or a component, a mail or a service and a function.",
  })
}

/** An app's replacements by sort. Of two for one thing, the later wins. */
export class Replacements {
  readonly pages = new Map<string, Page>()
  readonly components = new Map<AnyComponent, AnyComponent>()
  readonly templates = new Map<AnyTemplate, AnyTemplate>()
  readonly services = new Map<unknown, AnyRecipe>()

  constructor(replacements: readonly Replacement[]) {
    for (const { original, substitute } of replacements) {
      if (typeof original === 'string') this.pages.set(original, substitute as Page)
      else if (original instanceof Mail) this.templates.set(original.template, substitute as AnyTemplate)
      else if (original instanceof Service) this.services.set(original, substitute as AnyRecipe)
      else
        this.components.set(original as AnyComponent, standingIn(original as AnyComponent, substitute as AnyComponent))
    }
  }
}
