import { fileURLToPath } from 'node:url'
import { createApp, route } from 'purlin'
import { jsx } from 'purlin/jsx-runtime'
import { Template } from 'purlin/templates'
import { appWith, recordingLogger, scratchFolders } from '../web/support.ts'

export const folderWith = scratchFolders()

const ENTRY = fileURLToPath(new URL('../../src/templates.ts', import.meta.url))

/** The text of a script that lies beside a template. */
export const script = (exported) => `import { controller } from ${JSON.stringify(ENTRY)}\nexport default ${exported}`

/** An app whose root holds these files. */
export async function siteWith(files, options = {}) {
  const logger = recordingLogger()
  const app = await appWith({ root: folderWith(files), pages: undefined, logger, ...options })
  return Object.assign(app, { logged: logger.lines })
}

/** Templates by name, as files of `app/templates`. */
export const templates = (sources) =>
  Object.fromEntries(Object.entries(sources).map(([name, text]) => [`app/templates/${name}.html`, text]))

/** What a template gives for some data. `others` are further templates. It throws what the template throws. */
export async function rendered(source, data = {}, { others = {}, url = '/', ...options } = {}) {
  let failure
  async function show(ctx) {
    const html = await ctx.render(jsx(Template, { name: 'main', data })).catch((error) => {
      failure = error
    })
    return ctx.text(html ?? '')
  }
  const app = await siteWith(templates({ main: source, ...others }), { routes: [route('/', show)], ...options })
  const html = await (await app.fetch(url)).text()
  if (failure) throw failure
  return html
}

/** What `purlin check` says of the templates among these files. */
export async function mistakesIn(files, options = {}) {
  const root = folderWith(typeof files === 'string' ? templates({ main: files }) : files)
  const findings = await createApp({ root, env: {}, database: 'sqlite::memory:', ...options }).check()
  return findings
    .filter(({ code }) => code.startsWith('invalid_'))
    .map(({ problem, fix }) => `${problem} ${fix}`.replace('app/templates/main.html, ', ''))
}
