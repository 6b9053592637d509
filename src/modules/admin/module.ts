import { defineModule, type Module } from '../../app/module.ts'
import { NotFound } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import type { Filter } from '../../http/filter.ts'
import type { MenuEntry } from '../../http/menu.ts'
import { group, route } from '../../http/routing/table.ts'
import { permissionIn } from '../../model/any-scope.ts'
import { actionPage } from './actions/page.tsx'
import { adminCheck } from './check.ts'
import { exportPage } from './export/page.ts'
import { importPreviewPage } from './import/preview.tsx'
import { importResultPage } from './import/result.tsx'
import { importUploadPage } from './import/upload.tsx'
import { AdminLayout } from './layout.tsx'
import { Preferences } from './list/columns.tsx'
import { listPage } from './list/page.tsx'
import { type AdminOptions, readOptions } from './options.ts'
import { hasAuth, PEOPLE } from './people/models.tsx'
import { rolePages } from './people/roles.tsx'
import type { AdminExports } from './resource.ts'
import { newPage, rowPage } from './row/details.tsx'
import { tabPage } from './row/frame.tsx'
import { dashboardPage } from './screens/dashboard.tsx'
import { grantsPage, shareableResources } from './screens/grants.tsx'
import { jobsPage, MANAGE_JOBS } from './screens/jobs.tsx'
import { searchPage } from './screens/search.tsx'
import { editableSettings, settingsPage } from './screens/settings.tsx'
import { hasTranslations, translationPages } from './translations/routes.ts'

const [PEOPLE_GROUP, SYSTEM_GROUP] = [message('People'), message('System')]

const MENU: readonly MenuEntry[] = [
  { label: message('Roles'), route: '.roles.index', icon: 'shield', group: PEOPLE_GROUP, when: hasAuth },
  { label: message('Permission sets'), route: '.sets.index', icon: 'key', group: PEOPLE_GROUP, when: hasAuth },
  {
    label: message('Shared rows'),
    route: '.grants',
    icon: 'share',
    group: PEOPLE_GROUP,
    when: async (ctx) => (await shareableResources(ctx)).length > 0,
  },
  {
    label: message('Settings'),
    route: '.settings',
    icon: 'settings',
    group: SYSTEM_GROUP,
    when: async (ctx) => (await editableSettings(ctx)).length > 0,
  },
  {
    label: message('Translations'),
    route: '.translations.index',
    icon: 'globe',
    group: SYSTEM_GROUP,
    when: hasTranslations,
  },
  { label: message('Jobs'), route: '.jobs', icon: 'clock', group: SYSTEM_GROUP },
]

const needsAuth: Filter = {
  before(ctx) {
    if (!hasAuth(ctx)) throw new NotFound()
  },
}

/**
 * A back office for the app's models. It acts as the visitor throughout.
 *
 * @example createApp({ modules: [auth(), admin({ models: [adminModel(Ticket, { columns: ['title', 'status'] })] })] })
 */
export function admin(options: AdminOptions = {}): Module {
  const config = readOptions(options)
  const { name, path, require } = config
  const screens = [
    route('/search', searchPage),
    route('/settings', settingsPage),
    translationPages,
    route('/jobs', jobsPage),
    route('/grants', grantsPage),
    group('/', { filters: [needsAuth] }, rolePages),
  ]
  const ofModel = [
    route('/', listPage('list')),
    route('/new', newPage),
    route('/-/export/:format', exportPage),
    route('/-/trash', listPage('trash')),
    route('/-/action', actionPage),
    route('/-/import', importUploadPage),
    route('/-/import/preview', importPreviewPage),
    route('/-/import/result', importResultPage),
    route('/:key', rowPage),
    route('/:key/:tab', tabPage),
  ]
  return defineModule({
    name,
    path,
    require,
    standalone: true,
    layout: AdminLayout,
    routes: [route('/', dashboardPage), group('/-', [...screens, ...config.routes]), group('/:model', ofModel)],
    menu: MENU.map((entry) => ({ ...entry, menu: name, order: entry.group === SYSTEM_GROUP ? 10 : 2 })),
    permissions: {
      ...(permissionIn(require) === 'admin.access' && { 'admin.access': message('Open the admin') }),
      [MANAGE_JOBS]: message('See, retry and discard jobs'),
    },
    settings: [Preferences],
    editTranslations: true,
    checks: [adminCheck(config)],
    exports: { config, builtIn: PEOPLE } satisfies AdminExports,
  })
}
