import { page } from 'purlin'
import { currentDesk } from '../../../current.ts'

export default page({
  require: 'user',
  async get(ctx) {
    const { id, startPage } = await currentDesk.get(ctx)
    return ctx.redirect(`/desks/${id}/${startPage}`)
  },
})
