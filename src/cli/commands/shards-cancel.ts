import { command } from '../command.ts'
import { withApp } from '../load-app.ts'

export default command({
  details: 'If the old shard has already given the key up, the move is finished instead.',
  args: ['KEY'],
  run: (_flags, key = '') =>
    withApp(async ({ shards }) => {
      await shards.cancel(key)
      const shard = await shards.locate(key)
      console.log(`The key "${key}" is on ${shard === undefined ? 'no shard' : `"${shard}"`}.`)
    }),
})
