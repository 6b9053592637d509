import type { TranslatedMessage } from '../../../app/translations/messages.ts'
import type { LanguageEditor } from '../../../app/translations/translations.ts'
import { LONGEST_WORDING } from '../../../app/translations/wording.ts'
import { NotFound } from '../../../core/errors.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { directionOf, ownName } from '../../../i18n/tags.ts'
import { Confirm } from '../../../ui/overlays.tsx'
import { PageHeading } from '../../../ui/shell.tsx'
import { editorOf, urlOf } from './editor.ts'
import { Forms } from './list.tsx'

async function opened(ctx: Context): Promise<{ editor: LanguageEditor; about: TranslatedMessage }> {
  const editor = editorOf(ctx)
  const about = (await editor.list()).find(({ id }) => id === ctx.params.id)
  if (!about) throw new NotFound()
  return { editor, about }
}

/** One control, or one for each plural form. They are named as `set` names its problems. */
function formOf(ctx: Context, { language, pluralCategories }: LanguageEditor, { plural }: TranslatedMessage) {
  const text = field.longText({ max: LONGEST_WORDING })
  const attributes = { rows: 3, lang: language, dir: directionOf(language) }
  const labelOf = (examples: readonly number[]) =>
    ctx.t('For numbers like {examples}', { examples: examples.map((n) => ctx.format.number(n)).join('; ') })
  const parts =
    plural === undefined
      ? [{ name: 'wording', label: ctx.t('Translation'), isRequired: true }]
      : pluralCategories.map(({ name, examples, isRequired }) => ({ name, label: labelOf(examples), isRequired }))
  return form(Object.fromEntries(parts.map(({ name, isRequired }) => [name, isRequired ? text : text.optional()])), {
    name: 'translation',
    controls: Object.fromEntries(parts.map(({ name, label }) => [name, { label, attributes }])),
  })
}

export const editPage = page({
  name: 'edit',
  async get(ctx) {
    const { editor, about } = await opened(ctx)
    const { text, plural, context, file, edit } = about
    const shown = edit ?? file ?? {}
    return (
      <div class="medium">
        <PageHeading
          title={ctx.t('Edit translation')}
          note={<span class="badge">{ownName(editor.language)}</span>}
          trail={[{ label: ctx.t('Translations'), href: urlOf(ctx, 'index') }]}
        >
          {edit !== undefined && (
            <Confirm title={ctx.t('Discard this edit?')} button={ctx.t('Discard')} method="delete" danger>
              <p>{ctx.t('This cannot be undone.')}</p>
            </Confirm>
          )}
        </PageHeading>
        <div class="stack">
          <div class="card">
            <dl class="facts">
              <dt>{ctx.t('Original')}</dt>
              <dd>
                <Forms of={{ one: text, other: plural ?? text }} language="en" />
              </dd>
              {context !== undefined && [<dt>{ctx.t('Context')}</dt>, <dd>{context}</dd>]}
              <dt>{ctx.t('In the catalogue')}</dt>
              <dd>{file === undefined ? ctx.t('No translation') : <Forms of={file} language={editor.language} />}</dd>
            </dl>
          </div>
          <div class="card">
            <Form of={formOf(ctx, editor, about).blank(typeof shown === 'string' ? { wording: shown } : shown)} />
          </div>
        </div>
      </div>
    )
  },
  async post(ctx) {
    const { editor, about } = await opened(ctx)
    return formOf(ctx, editor, about).submit(ctx, {
      async valid(values) {
        // A form drops the white space at the end of a text, which a message like "Total: " needs.
        const ending = about.text.slice(about.text.trimEnd().length)
        const forms = Object.fromEntries(
          Object.entries(values).flatMap(([name, text]) => (text === null ? [] : [[name, text + ending]])),
        )
        await editor.set(about, forms.wording ?? forms)
        return ctx.redirect(urlOf(ctx, 'index'), { flash: ctx.t('Your changes have been saved.') })
      },
    })
  },
  async delete(ctx) {
    const { editor, about } = await opened(ctx)
    await editor.reset(about)
    return ctx.redirect(urlOf(ctx, 'index'), { flash: ctx.t('The edit has been discarded.') })
  },
})
