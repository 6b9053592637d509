import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import type { Child, ViewNode } from '../../../view/node.ts'
import { DAY } from '../expiry.ts'
import { invite, stillOpen } from '../invitations.ts'
import { Invitation } from '../models/credentials.ts'
import { countAddress } from '../throttle.ts'
import { AccountFrame, Entry, Secret, sentId } from './frames.tsx'

const InvitationForm = form(
  {
    email: field
      .email()
      .optional()
      .help('The invitation is mailed there. Leave it empty for a link that anyone can use.'),
    uses: field.integer({ min: 1, max: 10_000 }).default(1).label('How many people can use it'),
    days: field.integer({ min: 1, max: 365 }).default(14).label('Days until it expires'),
  },
  { name: 'invitation' },
)

async function invitationsView(ctx: Context, fresh?: Child): Promise<ViewNode> {
  const open = ctx.db(Invitation).where(stillOpen(ctx))
  const invitations = await open.orderBy('-id').limit(200).all()
  return (
    <AccountFrame title={ctx.t('Invitations')}>
      {fresh}
      <section class="card">
        <Form of={InvitationForm.blank()} submit={ctx.t('Invite')} />
      </section>
      {invitations.length > 0 && (
        <ul class="card entries">
          {invitations.map(({ id, email, usesLeft, expiresAt }) => (
            <Entry
              id={id}
              title={email ?? ctx.t('Anyone with the link')}
              facts={[
                ctx.t.plural('{n} use left', '{n} uses left', usesLeft),
                ctx.t('Expires {time}', { time: ctx.format.relative(expiresAt) }),
              ]}
              action={ctx.t('Revoke')}
            />
          ))}
        </ul>
      )}
    </AccountFrame>
  )
}

export const invitationsPage = page({
  name: 'invitations',
  require: 'user',
  get: (ctx) => invitationsView(ctx),
  post: (ctx) =>
    InvitationForm.submit(ctx, {
      async valid({ email, uses, days }) {
        await countAddress(ctx, 'mail')
        const { url } = await invite(ctx, { email, uses, maxAge: days * DAY })
        return invitationsView(
          ctx,
          <Secret note={ctx.t('This is the link of the invitation. It is not shown again.')}>{url}</Secret>,
        )
      },
    }),
  async delete(ctx) {
    await ctx
      .db(Invitation)
      .where({ id: await sentId(ctx) })
      .deleteMany()
    return ctx.redirect(ctx.url('auth.invitations'), { flash: ctx.t('The invitation has been revoked.') })
  },
})
