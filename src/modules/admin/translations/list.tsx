import type { TranslatedMessage, Wording } from '../../../app/translations/messages.ts'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { ownName } from '../../../i18n/tags.ts'
import { listing } from '../../../model/paging/array.ts'
import { Icon } from '../../../ui/icon.tsx'
import { Pager } from '../../../ui/pager.tsx'
import { paginate } from '../../../ui/paginate.ts'
import { Part } from '../../../ui/part.tsx'
import { PageHeading } from '../../../ui/shell.tsx'
import { DataTable } from '../../../ui/table.tsx'
import { Tabs } from '../../../ui/tabs.tsx'
import { hrefWith } from '../../../ui/urls.ts'
import { shortened } from '../../../ui/value.tsx'
import type { Child } from '../../../view/node.ts'
import { LONGEST_SEARCH } from '../list/search.ts'
import { SearchBox } from '../list/search-box.tsx'
import { editorOf, urlOf } from './editor.ts'

const LONGEST_SHOWN = 120

/** Each different form on a line of its own. */
export function Forms({ of, language, most = Infinity }: { of: Wording; language: string; most?: number }): Child {
  return [...new Set(typeof of === 'string' ? [of] : Object.values(of))].map((text) => (
    <div class="prose" lang={language} dir="auto">
      {shortened(text, most)}
    </div>
  ))
}

function Original({ of: { id, text, context, edit } }: { of: TranslatedMessage }, ctx: Context): Child {
  return (
    <div class="prose">
      <a class="main" href={urlOf(ctx, 'edit', id)} lang="en" dir="ltr">
        {shortened(text, LONGEST_SHOWN)}
      </a>{' '}
      {context !== undefined && <span class="badge">{context}</span>}{' '}
      {edit !== undefined && <span class="badge info">{ctx.t('Edited')}</span>}
    </div>
  )
}

function Toolbar({ search, only }: { search: string; only: string | undefined }, ctx: Context): Child {
  const choices = [
    [undefined, ctx.t('All')],
    ['untranslated', ctx.t('Untranslated')],
    ['edited', ctx.t('Edited')],
  ]
  return (
    <div class="toolbar">
      <SearchBox value={search} />
      <div class="actions">
        {choices.map(([value, label]) => (
          <a
            id={`only-${value ?? 'all'}`}
            class={value === only ? 'button small' : 'button small quiet'}
            href={hrefWith(ctx, { only: value, page: undefined })}
            aria-current={value === only ? 'true' : undefined}
          >
            {label}
          </a>
        ))}
      </div>
    </div>
  )
}

export const listPage = page({
  name: 'index',
  async get(ctx) {
    const editor = editorOf(ctx)
    const { language } = editor
    const search = (ctx.searchParams.get('q') ?? '').slice(0, LONGEST_SEARCH)
    const only = (['untranslated', 'edited'] as const).find((name) => name === ctx.searchParams.get('only'))
    const found = await paginate(ctx, listing(await editor.list({ search, only })), { sizes: [25, 100] })
    const tabs = ctx.languages.map((tag) => ({
      label: ownName(tag),
      href: hrefWith(ctx, { language: tag, page: undefined }),
      current: tag === language,
    }))
    function wordingOf({ edit, file }: TranslatedMessage): Child {
      const wording = edit ?? file
      if (wording !== undefined) return <Forms of={wording} language={language} most={LONGEST_SHOWN} />
      return <span class="muted">{ctx.t('No translation')}</span>
    }
    return (
      <Part id="messages">
        <PageHeading title={ctx.t('Translations')}>
          <a class="button quiet" href={urlOf(ctx, 'download')}>
            <Icon name="download" />
            {ctx.t('Download {name}', { name: `${language}.po` })}
          </a>
        </PageHeading>
        <Tabs label={ctx.t('Languages')} tabs={tabs} />
        <div class="card flush wordings">
          <Toolbar search={search} only={only} />
          <DataTable
            label={ctx.t('Translations')}
            rows={found.items}
            empty={ctx.t('Nothing matches.')}
            columns={[
              { label: ctx.t('Original'), cell: (one) => <Original of={one} /> },
              { label: ctx.t('Translation'), cell: wordingOf },
            ]}
          />
          <Pager {...found} />
        </div>
      </Part>
    )
  },
})
