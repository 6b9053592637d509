import { field, page } from 'purlin'

export default ({ models: { Topic } }) =>
  page({
    name: 'topic',
    params: { id: field.integer() },
    get: async (ctx) => <h1>{(await ctx.db(Topic).get(ctx.params.id)).title}</h1>,
  })
