// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is the text of code
import { pascalCase } from '../../core/names.ts'
import { literal, property } from '../../core/source-text.ts'
import type { Column } from '../../model/schema/column.ts'
import type { Table } from '../../model/schema/table.ts'
import { User } from '../../modules/auth/models/people.ts'
import { usageError } from '../command.ts'
import type { Export } from './blueprint.ts'
import { fromPackage, importLines } from './imports.ts'
import { sampleOf } from './samples.ts'
import type { Scaffold } from './scaffold.ts'

function isNeeded({ managed, nullable, field }: Column): boolean {
  return !managed && !nullable && field.settings.default === undefined
}

/** The rows that a test must make first, because the row under test has to refer to them. */
class Fixtures {
  readonly lines: string[] = []
  readonly imports: Export[] = []
  readonly #scaffold: Scaffold
  readonly #made = new Set<Table>()

  constructor(scaffold: Scaffold) {
    this.#scaffold = scaffold
  }

  /** An object literal with each value that the table cannot do without. */
  valuesOf(table: Table, write: (column: Column) => string, path: readonly Table[] = [table]): string {
    const members = table.stored.filter(isNeeded).map((column) => {
      const ref = table.refs.find(({ columns }) => columns.includes(column))
      const key = ref && `${this.#rowOf(ref.to, path)}.${ref.to.key[ref.columns.indexOf(column)]?.name}`
      return `${property(column.name)}: ${key ?? write(column)}`
    })
    return members.length > 0 ? `{ ${members.join(', ')} }` : '{}'
  }

  #rowOf(table: Table, path: readonly Table[]): string {
    if (table.model === User) return 'admin'
    if (path.includes(table)) {
      const circle = [...path, table].map(({ name }) => name).join(' → ')
      throw usageError(
        `No first row could ever be added, because each ref in ${circle} is required.`,
        'Make one optional.',
      )
    }
    const name = `some${pascalCase(table.name)}`
    const model = this.#scaffold.exports.get(table.name)
    if (!model) throw usageError(`A test needs the model "${table.name}".`, 'Export it from a file in app/models.')
    if (!this.#made.has(table)) {
      const values = this.valuesOf(table, (column) => literal(sampleOf(column)), [...path, table])
      this.#made.add(table)
      this.imports.push(model)
      this.lines.push(`const ${name} = await app.db(${model.name}).create(${values})`)
    }
    return name
  }
}

/** What a person would put into the column's control. */
function typed(column: Column): string {
  const value = sampleOf(column)
  if (column.kind.name === 'boolean' || column.kind.name === 'choices') return literal(value)
  return literal(column.kind.format(value).replace(/:00\.000Z$/, ''))
}

export function testSource(scaffold: Scaffold): [string, string] {
  const { table, model, folder, one } = scaffold
  const path = `tests/${folder}.test.ts`
  const fixtures = new Fixtures(scaffold)
  const values = fixtures.valuesOf(table, typed)
  const imports = [
    ...fromPackage('purlin/testing', 'testApp'),
    ...fromPackage('vitest', 'afterAll', 'expect', 'test'),
    ...fixtures.imports,
    model,
  ]
  const source = `${importLines(path, imports)}
import application from '../app.ts'

const app = await testApp(application.options)
afterAll(() => app.close())

const admin = await app.createUser({ email: 'admin@example.com', admin: true })
const reader = await app.createUser({ email: 'reader@example.com' })
${[...fixtures.lines, ''].join('\n')}
test('a guest is asked to sign in', async () => {
  expect((await app.client().get('/${folder}')).status).toBe(303)
})

test('a reader sees the list, and cannot add to it', async () => {
  expect((await app.client(reader).get('/${folder}')).status).toBe(200)
  expect((await app.client(reader).get('/${folder}/new')).status).toBe(403)
})

test('an administrator adds, edits and deletes', async () => {
  const client = app.client(admin)
  const values = ${values}
  const added = await client.submit('/${folder}/new', values, { button: 'Save' })
  expect(added.status).toBe(303)

  const address = String(added.headers.get('location'))
  expect(await (await client.get('/${folder}')).text()).toContain(\`href="\${address}"\`)
  const edited = await client.submit(\`\${address}/edit\`, values, { button: 'Save', follow: true })
  expect(await edited.text()).toContain('${one} saved')

  await client.submit(\`\${address}/delete\`, {}, { button: 'Delete' })
  expect(await app.db(${model.name}).count()).toBe(0)
})
`
  return [path, source]
}
