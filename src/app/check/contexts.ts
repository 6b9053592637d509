import { suggest } from '../../core/suggest.ts'
import { MODULE_CONTEXT, splitKey } from '../../i18n/catalogues/catalogue.ts'
import { runtimeOf } from '../app.ts'
import type { Check } from './finding.ts'

/** Whether a context is meant for a module's pages, though perhaps written as `modul:sales` or `@module:sales`. */
function isMeantForModule(context: string, names: readonly string[]): boolean {
  const [, word = '', name = ''] = /^@?(\w+)\s*:\s*(.*)$/s.exec(context) ?? []
  return word.toLowerCase() === 'module' || (names.includes(name) && suggest(word, ['module']) !== undefined)
}

/** Wordings for a module that is not there are never shown, and nothing else would say so. */
export const checkContexts: Check = (app) => {
  const names = app.modules.map(({ name }) => name)
  const known = names.map((name) => MODULE_CONTEXT + name)
  return runtimeOf(app).languages.catalogues.own.flatMap(({ catalogue, language, shown }) =>
    [...new Set([...catalogue.keys()].flatMap((key) => splitKey(key)[0] ?? []))]
      .filter((context) => isMeantForModule(context, names) && !known.includes(context))
      .map((context) => ({
        code: 'unknown_module_context',
        problem: `${shown ?? `translations.${language}`} has the context "${context}", which names no module of this app.`,
        fix: suggest(context, known) ?? `Use one of ${known.join(', ')}, or remove those entries.`,
      })),
  )
}
