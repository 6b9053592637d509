import { message } from '../../core/message.ts'
import { field } from '../../fields/field.ts'
import { type Model, model } from '../../model/model.ts'
import { policy } from '../../model/policy.ts'
import type { Row } from '../../model/row-types.ts'

const LONGEST_PATH = 200
/** The page at the module's own path. */
export const HOME = 'index'

const SEGMENT = /^[\p{Ll}\p{Lo}\p{N}_][\p{Ll}\p{Lo}\p{Lm}\p{M}\p{N}_-]*$/u

export function isPagePath(path: string): boolean {
  return [...path].length <= LONGEST_PATH && path.split('/').every((segment) => SEGMENT.test(segment))
}

/** A page with such a path is only for `<Content>` to show, and has no address of its own. */
export const isSnippet = (path: string): boolean => /(?:^|\/)_/.test(path)

function pageFields(name: string) {
  return {
    title: field.text({ max: 200 }),
    path: field
      .text({ max: LONGEST_PATH })
      .clean('lowerCase', 'normalize', (text) => text.replace(/^\/|\/$/g, ''))
      .help('The end of its address, such as about/team.')
      .validate((path) => (isPagePath(path) ? undefined : 'Use lower-case letters, digits, hyphens and slashes.')),
    language: field.text({ max: 35 }),
    summary: field.text({ max: 300 }).optional().help('Search engines show this beneath the title.'),
    body: field.longText({ max: 200_000 }).label('Text'),
    format: field.choice({ markdown: 'Markdown', html: 'HTML' }).default('markdown'),
    status: field
      .choice({ draft: 'Draft', published: 'Published' })
      .default('draft')
      .restricted({ write: `${name}.publish` }),
  }
}

export type PageModel = Model<string, ReturnType<typeof pageFields>, { stamps: true; history: true }>
export type PageRow = Row<PageModel>

/** A published page can have one draft beside it, which is another row with the same language and path. */
export function pageModel(name: string): PageModel {
  return model(`${name}Page`, pageFields(name), {
    stamps: true,
    history: true,
    unique: [['path', 'language', 'status']],
  })
}

export function pageRules(name: string, Page: PageModel, require: string | undefined) {
  type User = { can(permission: string): boolean }
  const [edit, publish] = [`${name}.edit`, `${name}.publish`]
  const isEditor = (user: User): boolean => user.can(edit) || user.can(publish)
  const mayWrite = (user: User) => user.can(publish) || (user.can(edit) && ({ status: 'draft' } as const))
  const published = { status: 'published' } as const
  return {
    permissions: { [edit]: message('Write drafts of pages'), [publish]: message('Publish pages') },
    policies: [
      policy(Page, {
        ...(require === undefined && { public: { read: published } }),
        read: (user) => isEditor(user) || ((!require || require === 'user' || user.can(require)) && published),
        ...{ create: mayWrite, update: mayWrite, delete: mayWrite, history: isEditor },
      }),
    ],
  }
}
