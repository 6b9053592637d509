import { page } from 'purlin'
import { User } from 'purlin/auth'
import { Icon, PageHeading, Pager, Part, paginate } from 'purlin/ui'
import { SearchBox } from '../../components/list-toolbar.tsx'
import { Avatar, Presence } from '../../components/person.tsx'
import { Profile } from '../../models/people.ts'
import { LIST_QUERY } from '../../search.ts'

export default page({
  require: 'user',
  query: { q: LIST_QUERY.q },
  async get(ctx) {
    const named = ctx.db(User).where({ name: { contains: ctx.query.q ?? '' } })
    const users = await paginate(ctx, named.orderBy('name'), { size: 24 })
    const profiles = await ctx
      .db(Profile)
      .where({ userId: { in: users.items.map(({ id }) => id) } })
      .all()
    return (
      <>
        <PageHeading title={ctx.t('People')}>
          <a class="button quiet" href="/people/me">
            <Icon name="edit" />
            {ctx.t('Your profile')}
          </a>
        </PageHeading>
        <Part id="people" class="stack">
          <form>
            <SearchBox text={ctx.query.q} />
          </form>
          <div class="directory">
            {users.items.map((user) => {
              const profile = profiles.find(({ userId }) => userId === user.id)
              return (
                <a class="card" href={`/people/${user.id}`}>
                  <Avatar of={user} large />
                  <div>
                    <b>{user.name}</b>
                    <small class="muted">{profile?.job}</small>
                    <Presence of={profile} />
                  </div>
                </a>
              )
            })}
          </div>
          <Pager {...users} />
        </Part>
      </>
    )
  },
})
