import { Control, Form, field, form, page } from 'purlin'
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
