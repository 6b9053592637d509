import { Form, form, page, randomCode, type UserContext } from 'purlin'
import { PageHeading } from 'purlin/ui'
import { Profile } from '../../models/people.ts'

const ProfileForm = form(Profile, ['photo', 'job', 'presence', 'status', 'phoneGateway'], {
  controls: { presence: { control: 'radios' } },
})
const FeedForm = form({}, { name: 'feed' })

async function feedUrl(ctx: UserContext): Promise<string | undefined> {
  const key = (await ctx.db.sudo()(Profile).select('feedKey').find(ctx.user.id))?.feedKey
  return key ? ctx.absoluteUrl(`/feed.atom?key=${key}`) : undefined
}

export default page({
  require: 'user',
  async get(ctx) {
    const [profile, feed] = [await ctx.db(Profile).find(ctx.user.id), await feedUrl(ctx)]
    return (
      <>
        <PageHeading title={ctx.t('Your profile')} trail={[{ label: ctx.t('People'), href: '/people' }]} />
        <div class="split">
          <section class="card">
            <Form of={profile ? ProfileForm.edit(profile) : ProfileForm.blank()} />
          </section>
          <section class="card stack">
            <h2>{ctx.t('Your feed')}</h2>
            <p class="muted">
              {ctx.t('Whoever has its address can read your tickets. A new address ends the old one.')}
            </p>
            {feed && <input readonly value={feed} aria-label={ctx.t('Your feed')} />}
            <Form of={FeedForm.blank()} submit={ctx.t('Make a new address')} />
          </section>
        </div>
      </>
    )
  },
  async post(ctx) {
    const userId = ctx.user.id
    if (await FeedForm.wasSent(ctx)) {
      await ctx.db
        .sudo()(Profile)
        .upsert({ userId, feedKey: randomCode({ length: 32 }) })
      return ctx.redirect('/people/me')
    }
    return ProfileForm.submit(ctx, {
      async valid(values) {
        await ctx.db(Profile).upsert({ ...values, userId })
        return ctx.redirect(`/people/${userId}`, { flash: ctx.t('Saved') })
      },
    })
  },
})
