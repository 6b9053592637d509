import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { Icon, type IconName } from './icon.tsx'

/** Somewhere to go. */
export interface Command {
  readonly label: string
  readonly href: string
  readonly icon?: IconName | undefined
  /** A lesser text beside it, such as its kind. */
  readonly hint?: string | undefined
}

export interface CommandPaletteProps {
  /** They are narrowed down as the visitor types. */
  readonly commands: readonly Command[]
  /** A page that takes `?q=` and shows `<Commands>`. Those are added as the visitor types; without JavaScript, Enter goes there. */
  readonly search?: string | undefined
}

/** A list of links, as the palette shows them. */
export function Commands({ commands }: Pick<CommandPaletteProps, 'commands'>): Child {
  return (
    <ul class="commands">
      {commands.map(({ label, href, icon = 'next', hint }) => (
        <li>
          <a href={href}>
            <Icon name={icon} />
            <span>{label}</span>
            {hint && <small>{hint}</small>}
          </a>
        </li>
      ))}
    </ul>
  )
}

/** A search box for the whole site, which its button or Ctrl+K opens. A page has at most one. */
export function CommandPalette({ commands, search }: CommandPaletteProps, ctx: Context): Child {
  const label = ctx.t('Search or jump to…')
  return (
    <>
      <button
        type="button"
        class="quiet palette-button"
        popovertarget="purlin-palette"
        aria-keyshortcuts="Control+K Meta+K"
      >
        <Icon name="search" />
        <span>{label}</span>
        <kbd class="scripted">Ctrl K</kbd>
      </button>
      <dialog id="purlin-palette" class="dialog palette" popover="auto" aria-label={label}>
        <form action={search} data-update="false">
          {/* A form that is sent by GET drops the query of its action, and with it a language. */}
          {[...new URLSearchParams(search?.split('?')[1])].map(([name, value]) => (
            <input type="hidden" name={name} value={value} />
          ))}
          <Icon name="search" />
          <input
            type="search"
            name="q"
            aria-label={label}
            placeholder={label}
            autocomplete="off"
            maxlength="200"
            autofocus
          />
        </form>
        <div class="results">
          <div data-known>
            <Commands commands={commands} />
          </div>
          <div data-found aria-live="polite" />
          <p class="empty">{ctx.t('Nothing matches.')}</p>
        </div>
      </dialog>
    </>
  )
}
