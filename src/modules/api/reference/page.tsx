import type { Context } from '../../../http/context.ts'
import { Icon } from '../../../ui/icon.tsx'
import { Theme } from '../../../ui/theme.tsx'
import { Stylesheet, Title } from '../../../view/built-ins.ts'
import type { Child, ViewNode } from '../../../view/node.ts'
import type { OpenApi, Placed } from '../openapi/types.ts'
import { topicsOf } from './guide.tsx'
import { Members, membersOf, OperationPart } from './parts.tsx'

/** It is made from the OpenAPI document alone, so the two cannot disagree. */
function Reference({ document }: { readonly document: OpenApi }, ctx: Context): Child {
  const { info, servers, tags, paths, components } = document
  const topics = topicsOf(ctx, document)
  const operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]): Placed => ({ ...operation, method, path })),
  )
  const groups = tags.map(({ name: title, 'x-schema': model }, at) => ({
    id: model ? `model-${model}` : `group-${at}`,
    title,
    schema: model ? components.schemas[model] : undefined,
    own: operations.filter((operation) => operation.tags[0] === title),
  }))
  const links = (parts: readonly { id: string; title: string }[]): Child => (
    <div>
      {parts.map(({ id, title }) => (
        <a href={`#${id}`}>{title}</a>
      ))}
    </div>
  )
  return (
    <Theme>
      <Title>{info.title}</Title>
      <Stylesheet href="/_purlin/api/reference.css" />
      <div class="api-reference">
        <a class="skip" href="#content">
          {ctx.t('Skip to the content')}
        </a>
        <nav aria-label={ctx.t('Main')}>
          <strong>{info.title}</strong>
          {links(topics)}
          {links(groups)}
        </nav>
        <main id="content">
          <div class="heading">
            <h1>
              {info.title} <span class="badge">{info.version.replace(/^(?=\d)/, 'v')}</span>
            </h1>
            <a class="button quiet" href={ctx.url('.document')}>
              <Icon name="download" /> OpenAPI 3.1
            </a>
          </div>
          {info.description && <p class="prose">{info.description}</p>}
          <p>
            <code dir="ltr">{servers[0].url}</code>
          </p>
          {topics.map(({ id, title, text, sample }) => (
            <section id={id} class="api-columns">
              <div>
                <h2>{title}</h2>
                {text}
              </div>
              {sample}
            </section>
          ))}
          {groups.map(({ id, title, schema, own }) => (
            <section id={id} class="stack">
              <h2>{title}</h2>
              {own.length > 0 && (
                <div class="card flush">
                  {own.map((operation) => (
                    <OperationPart document={document} operation={operation} />
                  ))}
                </div>
              )}
              {schema && (
                <div class="card">
                  <h3>{ctx.t('Fields')}</h3>
                  <Members members={membersOf(schema, false)} />
                </div>
              )}
            </section>
          ))}
        </main>
      </div>
    </Theme>
  )
}

export function referencePage(document: OpenApi): ViewNode {
  return <Reference document={document} />
}
