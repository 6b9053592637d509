import { message } from '../../../core/message.ts'
import type { AnyAction } from '../options.ts'
import type { Resource } from '../resource.ts'

const TRASH: AnyAction = {
  label: message('Delete').text,
  icon: 'trash',
  help: message('What is in the trash can be restored.').text,
  needs: 'delete',
  danger: true,
  async run(rows, { t }) {
    return t.plural(
      '{n} row has been moved to the trash.',
      '{n} rows have been moved to the trash.',
      await rows.deleteMany(),
    )
  },
}

function removal(needs: 'delete' | 'purge', label: string): AnyAction {
  return {
    ...TRASH,
    label,
    needs,
    help: message('This cannot be undone.').text,
    async run(rows, { t }) {
      const count = await (needs === 'purge' ? rows.purgeMany() : rows.deleteMany())
      return t.plural('{n} row has been deleted.', '{n} rows have been deleted.', count)
    },
  }
}

const RESTORE: AnyAction = {
  label: message('Restore').text,
  icon: 'undo',
  needs: 'restore',
  async run(rows, { t }) {
    return t.plural('{n} row has been restored.', '{n} rows have been restored.', await rows.restoreMany())
  },
}
const DELETE = removal('delete', TRASH.label)
const PURGE = removal('purge', message('Delete for good').text)

/** Whether an action removes rows for good, and so takes others along. */
export function isFinal(action: AnyAction): boolean {
  return action === DELETE || action === PURGE
}

/** Whether the row's own page is gone afterwards. */
export function removes(action: AnyAction): boolean {
  return action === TRASH || isFinal(action)
}

/** The actions that the visitor could use on some row, by name. */
export async function actionsFor(
  resource: Resource,
  place: 'row' | 'list' | undefined,
  inTrash: boolean,
): Promise<[string, AnyAction][]> {
  const all = inTrash
    ? { restore: RESTORE, purge: PURGE }
    : { ...resource.options.actions, delete: resource.hasTrash ? TRASH : DELETE }
  const offered: [string, AnyAction][] = []
  for (const [name, action] of Object.entries(all)) {
    const { only = action.href ? 'row' : place, require, needs = 'update' } = action
    const isOpen = (!require || resource.ctx.user.can(require)) && (await resource.may(needs))
    if (isOpen && (place === undefined || only === place)) offered.push([name, action])
  }
  return offered
}
