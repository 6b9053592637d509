import type { MoveStep } from '../../model/shards/move.ts'
import { command } from '../command.ts'
import { withApp } from '../load-app.ts'

const STEPS: Readonly<Record<MoveStep, string>> = {
  frozen: 'Writes to the key now wait.',
  copied: 'Copied its rows.',
  verified: 'Verified the copy.',
  released: 'The old shard has given the key up.',
  switched: 'The new shard takes its reads and writes.',
  cleaned: 'Removed the spare copy.',
}

export default command({
  details: 'Writes to that key wait while its rows are copied and verified. After a crash, run the same command again.',
  args: ['KEY', 'SHARD'],
  run: (_flags, key = '', shard = '') =>
    withApp(async (app) => {
      await app.migrations.assertApplied()
      const isNew = !(await app.shards.locate(key))
      const rows = await app.shards.move(key, shard, { onStep: (step) => console.log(STEPS[step]) })
      if (isNew && rows === 0) return console.log(`The key "${key}" has no rows yet. They will go to "${shard}".`)
      console.log(`The key "${key}" is on "${shard}".${rows > 0 ? ` Rows moved: ${rows}.` : ''}`)
    }),
})
