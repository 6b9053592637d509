import { Form, form, page } from 'purlin'
import { rights } from 'purlin/auth'
import { PageHeading } from 'purlin/ui'
import { Desk } from '../../models/desk.ts'
import { Lead } from '../../roles.ts'

const DeskForm = form(Desk, ['name', 'welcome', 'accent', 'banner', 'open'])

export default page({
  require: 'desk.create',
  get: (ctx) => (
    <div class="medium">
      <PageHeading title={ctx.t('New desk')} />
      <section class="card">
        <Form of={DeskForm.blank()} />
      </section>
    </div>
  ),
  post: (ctx) =>
    DeskForm.submit(ctx, {
      async valid(values) {
        // Its maker is its first lead, and until then may be unable to read it.
        const db = ctx.db.sudo()
        const { id } = await db(Desk).create(values)
        await rights({ db }).assign({ role: Lead, scope: id }, { user: ctx.user })
        return ctx.redirect(`/desks/${id}/settings`, {
          flash: ctx.t('The desk is ready. Give it categories and members.'),
        })
      },
    }),
})
