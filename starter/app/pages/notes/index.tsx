import { Form, field, form, page, Title } from 'purlin'
import { Pager } from 'purlin/ui'
import { Note } from '../../models/note.ts'

const NoteForm = form(Note, ['title', 'body'])

export default page({
  require: 'user',
  query: { page: field.integer({ min: 1 }).default(1) },
  async get(ctx) {
    const { items, pages } = await ctx.db(Note).orderBy('-id').page({ number: ctx.query.page, size: 10 })
    return (
      <>
        <Title>{ctx.t('Notes')}</Title>
        <h1>{ctx.t('Notes')}</h1>
        <div class="columns">
          <div class="card">
            <Form of={NoteForm.blank()} submit={ctx.t('Add the note')} />
          </div>
          <div class="stack">
            {items.length === 0 && <p class="empty">{ctx.t('No notes yet.')}</p>}
            {items.map((note) => (
              <article class="card">
                <h2>
                  <a href={`/notes/${note.id}`}>{note.title}</a>
                </h2>
                {note.body && <p class="prose">{note.body}</p>}
              </article>
            ))}
            <Pager number={ctx.query.page} pages={pages} />
          </div>
        </div>
      </>
    )
  },
  post: (ctx) =>
    NoteForm.submit(ctx, {
      async valid(values) {
        await ctx.db(Note).create({ ...values, authorId: ctx.user.id })
        return ctx.redirect('/notes', { flash: ctx.t('Note added') })
      },
    }),
})
