import type { Context } from '../../http/context.ts'
import { directionOf } from '../../i18n/tags.ts'
import { hasTemplate, Template } from '../../templates/component.ts'
import { Head, Title } from '../../view/built-ins.ts'
import type { Child } from '../../view/node.ts'
import type { ContentPage } from './files.ts'
import { findContent } from './library.ts'
import { withLocalLinks } from './rich-text.ts'

function languageOf({ language }: ContentPage, ctx: Context): { lang?: string; dir?: 'ltr' | 'rtl' } {
  return language === ctx.locale ? {} : { lang: language, dir: directionOf(language) }
}

/** How a page of `content()` looks inside the app's layout. `children` is its text. The template `NAME/page` changes the markup. */
export function ContentView({ page, children }: { page: ContentPage; children?: Child }, ctx: Context): Child {
  const template = `${ctx.route?.module}/page`
  return (
    <article class="content-page" {...languageOf(page, ctx)}>
      {hasTemplate(ctx, template) ? (
        <Template name={template} data={{ page }}>
          {children}
        </Template>
      ) : (
        [page.title && <h1>{page.title}</h1>, children]
      )}
    </article>
  )
}

export function WholePage({ page }: { page: ContentPage }, ctx: Context): Child {
  return (
    <>
      {page.title && <Title>{page.title}</Title>}
      {page.summary && (
        <Head name="description">
          <meta name="description" content={page.summary} />
        </Head>
      )}
      {page.draft && (
        <p class="notice warning" role="status">
          {ctx.t('This is a draft. Visitors cannot see it.')}
        </p>
      )}
      <ContentView page={page}>{withLocalLinks(page.html, ctx)}</ContentView>
    </>
  )
}

export interface ContentProps {
  readonly path: string
  /** The name of the module, if it is not `content`. */
  readonly module?: string
  /** What to show if there is no such page. */
  readonly children?: Child
}

/**
 * Shows the text of a page inside another, without its title.
 *
 * @example <Content path="_opening-hours" />
 */
export async function Content({ path, module, children }: ContentProps, ctx: Context): Promise<Child> {
  const page = await findContent(ctx, path, module)
  if (!page) return children
  return (
    <div class="content-text" {...languageOf(page, ctx)}>
      {withLocalLinks(page.html, ctx)}
    </div>
  )
}
