import { field, page } from 'purlin'
import { hrefWith, Icon, PageHeading, Part } from 'purlin/ui'
import { CheckEvents, State } from '../components/check-events.tsx'
import { When } from '../components/post.tsx'
import { Check } from '../models/monitor.ts'
import { staffOnly } from '../roles.ts'

export default page({
  require: 'user',
  filters: [staffOnly],
  query: { check: field.integer().optional() },
  async get(ctx) {
    const checks = await ctx.db(Check).where({ enabled: true }).orderBy('state', 'name').all()
    const failing = checks.filter(({ state }) => state === 'down').length
    const chosen = ctx.query.check
    return (
      <>
        <PageHeading title={ctx.t('Monitor')}>
          {(await ctx.db(Check).may('create')) && (
            <a class="button quiet" href={ctx.url('admin.list', { model: 'check' })}>
              <Icon name="settings" />
              {ctx.t('Set up checks')}
            </a>
          )}
        </PageHeading>
        <Part id="board" class="stack" refresh={30}>
          <p class={['notice', failing > 0 ? 'error' : 'success']}>
            {failing > 0
              ? ctx.t.plural('{n} check is failing.', '{n} checks are failing.', failing)
              : ctx.t('No check is failing.')}
          </p>
          <div class="tiles board">
            {checks.map(({ id, name, kind, state, checkedAt, milliseconds }) => (
              <a
                class="card tile"
                href={hrefWith(ctx, { check: id === chosen ? undefined : id, page: undefined })}
                aria-current={id === chosen ? 'true' : undefined}
              >
                <b>{name}</b>
                <div>
                  <State of={state} />
                </div>
                <small class="muted">
                  {kind.toUpperCase()}
                  {checkedAt && [` · ${milliseconds} ms · `, <When at={checkedAt} />]}
                </small>
              </a>
            ))}
          </div>
          <CheckEvents checkId={chosen} />
        </Part>
      </>
    )
  },
})
