import type { Context, Result } from '../../../http/context.ts'
import { PageHeading } from '../../../ui/shell.tsx'
import type { Child } from '../../../view/node.ts'
import { inSentence, type Resource } from '../resource.ts'
import { choicesIn } from './choices.ts'

interface HeadingProps {
  readonly resource: Resource
  /** From 0. */
  readonly step: number
  readonly fileName?: string
}

export function ImportHeading({ resource, step, fileName }: HeadingProps, ctx: Context): Child {
  const { t } = ctx
  return (
    <>
      <PageHeading title={t('Import {name}', { name: inSentence(ctx, resource.pluralLabel) })} trail={resource.trail} />
      <ol class="steps">
        {[fileName ? <bdi>{fileName}</bdi> : t('File'), t('Preview'), t('Result')].map((label, at) => (
          <li aria-current={at === step ? 'step' : undefined}>{label}</li>
        ))}
      </ol>
    </>
  )
}

/** The first step, with the choices that the address has. */
export function uploadUrl(resource: Resource): string {
  return resource.url('import', choicesIn(resource.ctx.searchParams))
}

export function askForFileAgain(resource: Resource): Result {
  const { ctx } = resource
  const text = ctx.t('The file was kept for only a day. Upload it again.')
  return ctx.redirect(uploadUrl(resource), { flash: { kind: 'warning', text } })
}
