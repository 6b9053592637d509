import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import { page, type UserContext } from '../../../http/routing/page.ts'
import type { Child, ViewNode } from '../../../view/node.ts'
import { configOf } from '../config.ts'
import { DAY } from '../expiry.ts'
import { ApiToken } from '../models/credentials.ts'
import { createToken, type TokenScope } from '../tokens.ts'
import { AccountFrame, Entry, Secret, sentId } from './frames.tsx'

const TokenForm = form(
  {
    name: field.text({ max: 100 }).label('What it is for'),
    scopes: field
      .text({ max: 1000 })
      .default('read')
      .help('Separated by spaces: read, write, or either for one model, like ticket:read.'),
    days: field
      .integer({ min: 1, max: 3650 })
      .optional()
      .default(90)
      .label('Days until it expires')
      .help('Leave it empty for never.'),
  },
  { name: 'token' },
)

async function tokensView(ctx: UserContext, fresh?: Child): Promise<ViewNode> {
  const tokens = await ctx.app
    .db(ApiToken)
    .where({ userId: ctx.user.id, application: configOf(ctx).application })
    .orderBy('-id')
    .all()
  const expiry = (at: Date) =>
    at > ctx.app.clock.now() ? ctx.t('Expires {time}', { time: ctx.format.relative(at) }) : ctx.t('Expired')
  return (
    <AccountFrame title={ctx.t('API tokens')}>
      {fresh}
      {tokens.length > 0 && (
        <ul class="card entries">
          {tokens.map(({ id, name, scopes, expiresAt, usedAt }) => (
            <Entry
              id={id}
              title={name}
              facts={[
                scopes.join(' '),
                usedAt ? ctx.t('Last used {time}', { time: ctx.format.relative(usedAt) }) : ctx.t('Never used'),
                expiresAt && expiry(expiresAt),
              ]}
              action={ctx.t('Revoke')}
            />
          ))}
        </ul>
      )}
      <section class="card">
        <h2>{ctx.t('New token')}</h2>
        <p>{ctx.t('A token lets a program act as you, within its scopes.')}</p>
        <Form of={TokenForm.blank()} submit={ctx.t('Create the token')} />
      </section>
    </AccountFrame>
  )
}

export const tokensPage = page({
  name: 'tokens',
  require: 'user',
  get: (ctx) => tokensView(ctx),
  post: (ctx) =>
    TokenForm.submit(ctx, {
      async valid({ name, scopes, days }) {
        const { token } = await createToken(ctx, {
          name,
          scopes: (scopes.match(/[^\s,]+/g) ?? []) as TokenScope[],
          maxAge: days === null ? undefined : days * DAY,
        })
        return tokensView(ctx, <Secret note={ctx.t('Copy your token now. It is not shown again.')}>{token}</Secret>)
      },
    }),
  async delete(ctx) {
    await ctx.app
      .db(ApiToken)
      .where({ userId: ctx.user.id, id: await sentId(ctx) })
      .deleteMany()
    return ctx.redirect(ctx.url('auth.tokens'), { flash: ctx.t('The token has been revoked.') })
  },
})
