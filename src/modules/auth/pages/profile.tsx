import { type FormDefinition, form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { rememberProfile } from '../../../http/language-choice.ts'
import { type Page, page } from '../../../http/routing/page.ts'
import { ownName } from '../../../i18n/tags.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { User } from '../models/people.ts'
import type { AuthConfig } from '../options.ts'
import { profileOf } from '../profile.ts'
import { AccountFrame } from './frames.tsx'

const saved = (ctx: Context) => ctx.redirect(ctx.url('auth.profile'), { flash: ctx.t('Your profile has been saved.') })

export function profilePage({ usernames, displayName, profile }: AuthConfig): Page {
  const names = [...(displayName ? [] : (['name'] as const)), ...(usernames ? (['username'] as const) : [])]
  const UserForm = form(User, [...names, 'language', 'timeZone'], {
    name: 'user',
    controls: {
      language: {
        help: 'Leave it empty to follow your browser.',
        options: (ctx) => ctx.languages.map((value) => ({ value, label: ownName(value) })),
      },
      timeZone: { help: 'Leave it empty to follow your browser.' },
    },
  })
  const own = profile && {
    model: profile.model,
    Form: form(profile.model, profile.fields as never[], { name: 'profile' }) as unknown as FormDefinition<
      AnyRow,
      never,
      never,
      AnyRow
    >,
  }
  return page({
    name: 'profile',
    require: 'user',
    async get(ctx) {
      const row = own && (await profileOf(ctx.db, own.model, ctx.user.id).first())
      return (
        <AccountFrame title={ctx.t('Profile')}>
          {own && (
            <section class="card">
              <Form of={row ? own.Form.edit(row) : own.Form.blank()} />
            </section>
          )}
          <section class="card">
            <Form of={UserForm.edit(await ctx.db(User).get(ctx.user.id))} />
          </section>
        </AccountFrame>
      )
    },
    async post(ctx) {
      if (own && (await own.Form.wasSent(ctx))) {
        return own.Form.submit(ctx, {
          async valid(values) {
            const rows = profileOf(ctx.db, own.model, ctx.user.id)
            await ((await rows.exists())
              ? rows.updateMany(values as never)
              : rows.create({ ...values, userId: ctx.user.id } as never))
            return saved(ctx)
          },
        })
      }
      return UserForm.submit(ctx, {
        async valid(values) {
          rememberProfile(ctx, await ctx.db(User).update(ctx.user.id, values))
          return saved(ctx)
        },
      })
    },
  })
}
