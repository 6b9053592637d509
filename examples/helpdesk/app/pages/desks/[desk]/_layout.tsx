import type { Child, Context } from 'purlin'
import { Icon, PageHeading, Tabs } from 'purlin/ui'
import { DeskColours } from '../../../components/desk-colours.tsx'
import { currentDesk, may } from '../../../current.ts'

export default async function DeskLayout({ children }: { children: Child }, ctx: Context): Promise<Child> {
  const { id, name, enabled } = await currentDesk.get(ctx)
  const [works, leads] = [await may(ctx, 'ticket.manage'), await may(ctx, 'desk.manage')]
  const at = (path: string) => ({ href: `/desks/${id}/${path}`, current: ctx.path.startsWith(`/desks/${id}/${path}`) })
  return (
    <DeskColours>
      <div class="card banner">
        <PageHeading title={name} note={!enabled && <span class="badge warning">{ctx.t('Switched off')}</span>}>
          {enabled && (
            <a class="button" href={`/desks/${id}/new`}>
              <Icon name="add" />
              {ctx.t('New ticket')}
            </a>
          )}
        </PageHeading>
      </div>
      <Tabs
        label={ctx.t('Desk')}
        tabs={[
          { ...at('welcome'), label: ctx.t('Welcome'), icon: 'home' },
          { ...at('table'), label: ctx.t('Table'), icon: 'table' },
          { ...at('stream'), label: ctx.t('Stream'), icon: 'message' },
          { ...at('calendar'), label: ctx.t('Calendar'), icon: 'calendar' },
          works && { ...at('schedules'), label: ctx.t('Schedules'), icon: 'clock' },
          leads && { ...at('members'), label: ctx.t('Members'), icon: 'users' },
          leads && { ...at('settings'), label: ctx.t('Settings'), icon: 'settings' },
        ]}
      />
      {children}
    </DeskColours>
  )
}
