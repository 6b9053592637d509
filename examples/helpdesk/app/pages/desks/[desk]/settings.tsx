import { Form, form, page } from 'purlin'
import { deskFor } from '../../../current.ts'
import { Desk } from '../../../models/desk.ts'

const DeskForm = form(
  Desk,
  [
    ...(['name', 'enabled', 'open', 'patience', 'accent', 'banner', 'startPage', 'welcome'] as const),
    { categories: ['name'] },
    { tags: ['name'] },
    { templates: ['name', 'title', 'body'] },
    { links: ['name', 'url'] },
  ],
  {
    sections: [{ title: 'Appearance', fields: ['accent', 'banner', 'startPage', 'welcome'] }],
    controls: {
      welcome: { help: 'You can use Markdown.' },
      categories: { add: 'Add a category' },
      tags: { add: 'Add a tag' },
      templates: { add: 'Add a template' },
      links: { add: 'Add a link' },
    },
  },
)

export default page({
  require: 'user',
  get: async (ctx) => (
    <section class="card medium">
      <Form of={DeskForm.edit(await deskFor(ctx, 'desk.manage'))} />
    </section>
  ),
  async post(ctx) {
    const { id } = await deskFor(ctx, 'desk.manage')
    return DeskForm.submit(ctx, {
      async valid(values) {
        await ctx.db(Desk).update(id, values)
        return ctx.redirect(ctx.path, { flash: ctx.t('Saved') })
      },
    })
  },
})
