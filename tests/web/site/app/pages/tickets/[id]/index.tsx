import { field, page, Title } from 'purlin'

export default page({
  params: { id: field.integer() },
  get: (ctx) => (
    <>
      <Title>Ticket {ctx.params.id}</Title>next is {ctx.params.id + 1}
    </>
  ),
})
