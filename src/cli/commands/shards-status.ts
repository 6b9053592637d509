import { command } from '../command.ts'
import { withApp } from '../load-app.ts'
import { columns } from '../terminal.ts'

export default command({
  args: ['[KEY]'],
  run: (_flags, key) =>
    withApp(async (app) => {
      if (key !== undefined) return console.log((await app.shards.locate(key)) ?? 'This key has no shard yet.')
      const { shards, moves } = await app.shards.status()
      const rows = shards.map(({ name, keys, full }) => [name, String(keys), full ? 'no' : 'yes'])
      console.log(columns([['SHARD', 'KEYS', 'TAKES NEW KEYS'], ...rows]))
      for (const { key, shard, step, other } of moves) {
        const doing = step === 'copying' ? `being copied to "${other}"` : `being removed from "${other}"`
        const finish = `purlin shards move ${JSON.stringify(key)} ${step === 'copying' ? other : shard}`
        console.log(
          `\nThe key ${JSON.stringify(key)} is on "${shard}", and ${doing}. If that has stopped, run: ${finish}`,
        )
      }
    }),
})
