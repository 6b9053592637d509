import { page } from '../../../http/routing/page.ts'
import { SignIn } from '../models/credentials.ts'
import { currentSignIn, live } from '../sign-ins.ts'
import { AccountFrame, Entry, sentId } from './frames.tsx'

export const sessionsPage = page({
  name: 'sessions',
  require: 'user',
  async get(ctx) {
    const current = (await currentSignIn.get(ctx))?.id
    const all = await ctx.app
      .db(SignIn)
      .where({ userId: ctx.user.id })
      .where(live(ctx))
      .orderBy('-seenAt')
      .limit(200)
      .all()
    const signIns = all.toSorted((one, other) => Number(other.id === current) - Number(one.id === current))
    return (
      <AccountFrame title={ctx.t('Sessions')}>
        <ul class="card entries">
          {signIns.map(({ id, browser, ip, startedAt, seenAt }) => (
            <Entry
              id={id === current ? undefined : id}
              title={
                <>
                  {browser ?? ctx.t('Unknown browser')}{' '}
                  {id === current && <span class="badge success">{ctx.t('This browser')}</span>}
                </>
              }
              facts={[
                ip,
                ctx.t('Signed in {time}', { time: ctx.format.dateTime(startedAt) }),
                id !== current && ctx.t('Last used {time}', { time: ctx.format.relative(seenAt) }),
              ]}
              action={ctx.t('Sign out')}
            />
          ))}
        </ul>
        {signIns.length > 1 && (
          <form method="post">
            <button type="submit">{ctx.t('Sign out of all other browsers')}</button>
          </form>
        )}
      </AccountFrame>
    )
  },
  async post(ctx) {
    const others = { userId: ctx.user.id, id: { ne: (await currentSignIn.get(ctx))?.id ?? 0 } }
    await ctx.app.db(SignIn).where(others).deleteMany()
    return ctx.redirect(ctx.url('auth.sessions'), { flash: ctx.t('Your other browsers have been signed out.') })
  },
  async delete(ctx) {
    await ctx.app
      .db(SignIn)
      .where({ userId: ctx.user.id, id: await sentId(ctx) })
      .deleteMany()
    return ctx.redirect(ctx.url('auth.sessions'), { flash: ctx.t('That browser has been signed out.') })
  },
})
