import { page } from 'purlin'
import { Byline } from '../module.tsx'

export default ({ models: { Topic }, exports: { Options, Reply } }) =>
  page({
    name: 'index',
    async get(ctx) {
      const topics = await ctx.db(Topic).all()
      return [
        <h1>{ctx.t('Topics')}</h1>,
        <em>{(await Options.get(ctx)).motto}</em>,
        topics.map((one) => <Byline {...one} />),
      ]
    },
    async post(ctx) {
      const topic = await ctx.db(Topic).create({ title: (await ctx.body.form()).get('title') })
      await Reply.enqueue(ctx, { topicId: topic.id })
      return ctx.redirect(ctx.url('.topic', topic))
    },
  })
