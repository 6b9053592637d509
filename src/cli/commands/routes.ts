import { command } from '../command.ts'
import { withApp } from '../load-app.ts'
import { columns } from '../terminal.ts'

export default command({
  flags: { json: { help: 'Print JSON' } },
  run: ({ json }) =>
    withApp(async (app) => {
      const routes = await app.routes()
      const rows = routes.map(({ method, path, name = '', requires, source }) => [
        method,
        path,
        name,
        requires.join(', '),
        source,
      ])
      console.log(
        json ? JSON.stringify(routes, null, 2) : columns([['METHOD', 'PATH', 'NAME', 'REQUIRES', 'SOURCE'], ...rows]),
      )
    }),
})
