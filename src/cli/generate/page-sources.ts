// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is the text of code
import { sentenceCase } from '../../core/names.ts'
import { literal } from '../../core/source-text.ts'
import type { Column } from '../../model/schema/column.ts'
import type { ManyToMany } from '../../model/schema/relation.ts'
import type { Export } from './blueprint.ts'
import { fromPackage, importLines } from './imports.ts'
import type { Scaffold } from './scaffold.ts'

const MOST_LISTED = 4
/** The method of `ctx.format` for each kind. A whole number has none, since it may be a year or a code. */
const FORMATS: Readonly<Record<string, string>> = {
  decimal: 'number',
  float: 'number',
  date: 'date',
  time: 'time',
  instant: 'dateTime',
}

function t(text: string): string {
  return `ctx.t(${literal(text)})`
}

function label({ declared }: Column): string {
  return t(sentenceCase(declared))
}

/** The expression for the name of a related row. */
function named(row: string, display: Column): string {
  const value = `${row}.${display.name}`
  return display.kind.name === 'translated' ? `ctx.t.pick(${value})` : value
}

/** The expression that shows a column of `row`. */
function shown({ name, declared, kind, nullable, field }: Column, { table, model }: Scaffold): string {
  const value = `row.${name}`
  if (field.settings.reference) return named(`row.${declared}?`, table.relation(declared).target.display)
  if (kind.name === 'boolean') return `${value} ? ${t('Yes')} : ${nullable ? `${value} === false && ` : ''}${t('No')}`
  if (FORMATS[kind.name]) return `ctx.format.${FORMATS[kind.name]}(${value})`
  if (kind.limits.choices) return `ctx.format.choice(${model.name}.fields.${declared}, ${value})`
  return kind.name === 'json' ? `${nullable ? `${value} !== null && ` : ''}JSON.stringify(${value})` : value
}

function visible({ inputs }: Scaffold): Column[] {
  return inputs.filter(({ kind, field }) => kind.name !== 'bytes' && !field.settings.secret)
}

function loading(columns: readonly Column[], links: readonly ManyToMany[] = []): string {
  const refs = columns.filter(({ field }) => field.settings.reference).map(({ declared }) => declared)
  const names = [...refs, ...links.map(({ name }) => name)].map((name) => literal(name))
  return names.length > 0 ? `.with(${names.join(', ')})` : ''
}

function heading({ table: { display }, one }: Scaffold): string {
  if (display.managed) return `ctx.t(${literal(`${one} {id}`)}, { id: row.id })`
  return `row.${display.name}${display.nullable ? ' ?? row.id' : ''}`
}

function lines(items: readonly string[], indent: number): string {
  return items.join(`\n${' '.repeat(indent)}`)
}

function listPage(scaffold: Scaffold): string {
  const { table, model, folder, one, many, permission } = scaffold
  const columns = visible(scaffold)
    .filter((column) => column !== table.display && !['longText', 'json'].includes(column.kind.name))
    .slice(0, MOST_LISTED - 1)
  const labels = [table.display.managed ? t(one) : label(table.display), ...columns.map(label)]
  return `export default page({
  require: 'user',
  query: { page: field.integer({ min: 1 }).default(1) },
  async get(ctx) {
    const rows = ctx.db(${model.name})${loading(columns)}.orderBy('-id')
    const { items, pages } = await rows.page({ number: ctx.query.page, size: 25 })
    return (
      <>
        <Title>{${t(many)}}</Title>
        <div class="heading">
          <h1>{${t(many)}}</h1>
          {ctx.user.can('${permission}') && (
            <a class="button" href="/${folder}/new">
              {${t(`New ${one.toLowerCase()}`)}}
            </a>
          )}
        </div>
        <div class="card">
          {items.length === 0 ? (
            <p class="empty">{${t(`No ${many.toLowerCase()} yet.`)}}</p>
          ) : (
            <table>
              <thead>
                <tr>
                  ${lines(
                    labels.map((text) => `<th>{${text}}</th>`),
                    18,
                  )}
                </tr>
              </thead>
              <tbody>
                {items.map((row) => (
                  <tr>
                    ${lines(['<td>', `  <a href={\`/${folder}/\${row.id}\`}>{${heading(scaffold)}}</a>`, '</td>', ...columns.map((column) => `<td>{${shown(column, scaffold)}}</td>`)], 20)}
                  </tr>
                ))}
              </tbody>
            </table>
          )}
        </div>
        <Pager number={ctx.query.page} pages={pages} />
      </>
    )
  },
})`
}

function rowPage(scaffold: Scaffold): string {
  const { model, folder, permission, links } = scaffold
  const columns = visible(scaffold)
  const facts = columns.flatMap((column) => [`<dt>{${label(column)}}</dt>`, `<dd>{${shown(column, scaffold)}}</dd>`])
  for (const { name, target } of links) {
    facts.push(
      `<dt>{${t(sentenceCase(name))}}</dt>`,
      `<dd>{row.${name}.map((other) => ${named('other', target.display)}).join(', ')}</dd>`,
    )
  }
  return `export default page({
  require: 'user',
  params: { id: field.integer() },
  async get(ctx) {
    const row = await ctx.db(${model.name})${loading(columns, links)}.get(ctx.params.id)
    return (
      <>
        <Title>{${heading(scaffold)}}</Title>
        <div class="heading">
          <h1>{${heading(scaffold)}}</h1>
          {ctx.user.can('${permission}') && (
            <div class="actions">
              <a class="button" href={\`/${folder}/\${row.id}/edit\`}>
                {${t('Edit')}}
              </a>
              <a class="button quiet" href={\`/${folder}/\${row.id}/delete\`}>
                {${t('Delete')}}
              </a>
            </div>
          )}
        </div>
        <dl class="card facts">
          ${lines(facts, 10)}
        </dl>
      </>
    )
  },
})`
}

function deletePage(scaffold: Scaffold): string {
  const { model, folder, one, permission } = scaffold
  const title = t(`Delete this ${one.toLowerCase()}?`)
  return `export default page({
  require: '${permission}',
  params: { id: field.integer() },
  async get(ctx) {
    const row = await ctx.db(${model.name}).get(ctx.params.id)
    return (
      <form class="card narrow stack" method="post">
        <Title>{${title}}</Title>
        <h1>{${title}}</h1>
        <p>{${heading(scaffold)}}</p>
        <div class="actions">
          <button type="submit">{${t('Delete')}}</button>
          <a class="button quiet" href={\`/${folder}/\${row.id}\`}>
            {${t('Cancel')}}
          </a>
        </div>
      </form>
    )
  },
  async post(ctx) {
    await ctx.db(${model.name}).delete(ctx.params.id)
    return ctx.redirect('/${folder}', { flash: ${t(`${one} deleted`)} })
  },
})`
}

function formPage({ model, folder, one, permission, ownLinks }: Scaffold, isEdit: boolean): string {
  const [rows, form, title] = [
    `ctx.db(${model.name})`,
    `${model.name}Form`,
    t(`${isEdit ? 'Edit' : 'New'} ${one.toLowerCase()}`),
  ]
  return `export default page({
  require: '${permission}',${isEdit ? '\n  params: { id: field.integer() },' : ''}
  get: ${isEdit ? 'async ' : ''}(ctx) => (
    <>
      <Title>{${title}}</Title>
      <h1>{${title}}</h1>
      <div class="card">
        <Form of={${form}.${isEdit ? `edit(await ${rows}${loading([], ownLinks)}.get(ctx.params.id))` : 'blank()'}} />
      </div>
    </>
  ),
  post: (ctx) =>
    ${form}.submit(ctx, {
      async valid(values) {
        const row = await ${rows}.${isEdit ? 'update(ctx.params.id, values)' : 'create(values)'}
        return ctx.redirect(\`/${folder}/\${row.id}\`, { flash: ${t(`${one} saved`)} })
      },
    }),
})`
}

/** The files of a list, a page for each row, and forms to add, edit and delete, by their paths. */
export function pageSources(scaffold: Scaffold): [string, string][] {
  const { model, inputs, ownLinks } = scaffold
  const folder = `app/pages/${scaffold.folder}`
  const form = { name: `${model.name}Form`, from: `./${folder}/_form.ts` }
  const purlin = (...names: string[]): Export[] => [...fromPackage('purlin', ...names), model]
  const files: [string, Export[], string][] = [
    [
      '_form.ts',
      purlin('form'),
      `export const ${form.name} = form(${model.name}, ${literal([...inputs, ...ownLinks].map(({ name }) => name))})`,
    ],
    ['index.tsx', [...purlin('field', 'page', 'Title'), ...fromPackage('purlin/ui', 'Pager')], listPage(scaffold)],
    ['new.tsx', [...purlin('Form', 'page', 'Title'), form], formPage(scaffold, false)],
    ['[id]/index.tsx', purlin('field', 'page', 'Title'), rowPage(scaffold)],
    ['[id]/delete.tsx', purlin('field', 'page', 'Title'), deletePage(scaffold)],
    ['[id]/edit.tsx', [...purlin('Form', 'field', 'page', 'Title'), form], formPage(scaffold, true)],
  ]
  return files.map(([name, imports, body]) => [
    `${folder}/${name}`,
    `${importLines(`${folder}/${name}`, imports)}\n\n${body}\n`,
  ])
}
