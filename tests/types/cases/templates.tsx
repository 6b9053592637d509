import { type Component, createApp, field, form, mail } from 'purlin'
import { controller, Template, tag, templateMail, wrapTag } from 'purlin/templates'
import { typeOf } from './same.ts'
import { Ticket } from './schema.ts'

const TicketForm = form(Ticket, ['title'], { buttons: { keep: 'Keep' } })

controller({ require: 'user', params: { id: field.integer() } }, async (view, ctx) => {
  typeOf(ctx.params.id).is<number>()
  typeOf(ctx.user.name).is<string>()
  view.form('ticket', {
    of: TicketForm,
    edit: await ctx.db(Ticket).get(ctx.params.id),
    valid(values, { button }) {
      typeOf(values.title).is<string>()
      typeOf(button).is<'keep'>()
      return ctx.redirect('/')
    },
  })
})

controller((view, ctx) => {
  view.form('comment', { values: { text: '' }, valid: (values: { text: string }) => values.text })
  // @ts-expect-error only a page with `require` has a user
  ctx.user
})

// @ts-expect-error the function is its get
controller({ get: () => 'Hello' }, () => {})

const Latest: Component<{ count: number }> = ({ count }) => <Template name="latest" data={{ count }} />

createApp({
  tags: {
    'site:any': Latest,
    'site:latest': tag(Latest, { count: field.integer() }),
    // @ts-expect-error not a prop of the component
    'site:wrong': tag(Latest, { cuont: 'required' }),
    'p:link': wrapTag((Link, props) => <Link {...props} rel="nofollow" />),
  },
  helpers: { twice: (ctx, value: number) => ctx.format.number(value * 2) },
})

// @ts-expect-error the template needs a name
mail(templateMail<{ name: string }>('welcome')).send(createApp(), { to: 'ann@example.com' })
