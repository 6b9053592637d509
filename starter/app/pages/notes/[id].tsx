import { Form, field, form, page, Title } from 'purlin'
import { Note } from '../../models/note.ts'

const NoteForm = form(Note, ['title', 'body'])

export default page({
  require: 'user',
  params: { id: field.integer() },
  async get(ctx) {
    const note = await ctx.db(Note).get(ctx.params.id)
    return (
      <>
        <Title>{note.title}</Title>
        <div class="heading">
          <h1>{note.title}</h1>
          <form method="post">
            <button type="submit" class="quiet" name="_method" value="delete">
              {ctx.t('Delete')}
            </button>
          </form>
        </div>
        <div class="card">
          <Form of={NoteForm.edit(note)} />
        </div>
      </>
    )
  },
  post: (ctx) =>
    NoteForm.submit(ctx, {
      async valid(values) {
        await ctx.db(Note).update(ctx.params.id, values)
        return ctx.redirect('/notes', { flash: ctx.t('Note saved') })
      },
    }),
  async delete(ctx) {
    await ctx.db(Note).delete(ctx.params.id)
    return ctx.redirect('/notes', { flash: ctx.t('Note deleted') })
  },
})
