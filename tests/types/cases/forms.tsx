import { Control, Form, field, form, page, type StoredFile } from 'purlin'
import { User } from 'purlin/auth'
import { typeOf } from './same.ts'
import { Person, Ticket } from './schema.ts'

const TicketForm = form(Ticket, ['title', 'due', 'authorId'], {
  controls: { title: { label: 'Subject' } },
  validate: (values) => ({ due: values.due === null && 'Say when.' }),
})
const LooseForm = form({ email: field.email(), agree: field.boolean(), who: field.ref(Person).optional() })

page({
  require: 'user',
  async get(ctx) {
    typeOf((await ctx.db(User).get(1)).email).is<string | undefined>()
    const state = TicketForm.edit(await ctx.db(Ticket).get(1))
    return (
      <Form of={state}>
        <Control of={state} name="title" />
        {/* @ts-expect-error not a field of this form */}
        <Control of={state} name="status" />
      </Form>
    )
  },
  post: (ctx) =>
    TicketForm.submit(ctx, {
      invalid: (state) => <Form of={state} />,
      async valid(values) {
        typeOf(values).is<{ title: string; due: string | null; authorId: number }>()
        await ctx.db(Ticket).create(values)
        return ctx.redirect('/')
      },
    }),
  put: (ctx) =>
    LooseForm.submit(ctx, {
      valid(values) {
        typeOf(values).is<{ email: string; agree: boolean; who: number | null }>()
        return 'Thank you'
      },
    }),
})

// @ts-expect-error misspelt field
form(Ticket, ['titel'])
// @ts-expect-error a ref is named as in the row
form(Ticket, ['author'])
// @ts-expect-error a stamp cannot be asked for
form(Ticket, ['createdAt'])
// @ts-expect-error a control for a field that the form does not have
form(Ticket, ['title'], { controls: { due: { label: 'When' } } })
// @ts-expect-error misspelt starting value
TicketForm.blank({ titel: 'x' })
TicketForm.blank({ authorId: null })

const WholeForm = form(Ticket, ['title', 'authorId', 'labels', { replies: ['body'] }], {
  controls: {
    title: { validate: (title, ctx) => title === ctx.path && 'Not that.' },
    authorId: { options: (ctx) => ctx.db(Person).where({ teamId: 'a' }) },
    replies: { max: 5, controls: { body: { label: 'Text' } } },
  },
  sections: [{ title: 'People', fields: ['authorId'] }],
  buttons: { save: 'Save', drop: { label: 'Drop', checks: false } },
  validate: ({ replies }, _ctx, { button }) => ({ 'replies.0.body': button === 'save' && !replies[0] && 'Reply.' }),
})
const PartyForm = form({
  guests: [{ name: field.text(), photo: field.file().optional() }],
  scans: field.file({ count: 3 }),
  people: field.manyToMany(Person),
  codes: field.list(field.integer()),
})

page({
  async get(ctx) {
    const state = WholeForm.edit(await ctx.db(Ticket).with('labels').get(1))
    return [
      <Control of={state} name="replies" row={(at) => <Control of={state} name={`replies.${at}.body`} />} />,
      <Form of={PartyForm.blank({ guests: [{ name: 'Ann' }] })} />,
    ]
  },
  post: (ctx) =>
    WholeForm.submit(ctx, {
      async valid(values, { button }) {
        typeOf(button).is<'save' | 'drop'>()
        typeOf(values).is<{
          title: string
          authorId: number
          labels: string[]
          replies: { body: string; id?: string }[]
        }>()
        await ctx.db(Ticket).update((await ctx.db(Ticket).create(values)).id, values)
        return ctx.redirect('/')
      },
    }),
  put: (ctx) =>
    PartyForm.submit(ctx, {
      valid(values) {
        typeOf(values).is<{
          guests: { name: string; photo: StoredFile | null }[]
          scans: StoredFile[]
          people: number[]
          codes: number[]
        }>()
        return 'Thank you'
      },
    }),
})

// @ts-expect-error misspelt field of a child row
form(Ticket, [{ replies: ['bdoy'] }])
// @ts-expect-error child rows must list their fields
form(Ticket, ['replies'])
// @ts-expect-error a section with a field that the form does not have
form(Ticket, ['title'], { sections: [{ title: 'When', fields: ['due'] }] })
