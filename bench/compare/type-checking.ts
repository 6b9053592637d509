import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { compare, median, type Suite } from './comparison.ts'
import { newApp } from './new-app.ts'

/** The models make a ring in both directions, with a chord from each, so that every one leads to all the others. */
function modelFile(at: number, count: number): string {
  const [parent, child, other] = [at + count - 1, at + 1, at + 7].map((index) => `M${index % count}`)
  return `import { field, form, model, policy, type Db } from 'purlin'
import { User } from 'purlin/auth'
${[parent, child, other].map((name) => `import { ${name} } from './${name}.ts'`).join('\n')}

export const M${at} = model('m${at}', {
  title${at}: field.text({ max: 200 }),
  status: field.choice(['open', 'closed']).default('open'),
  due: field.date().optional(),
  cost: field.decimal({ precision: 10, scale: 2 }),
  author: field.ref(User),
  get parent() { return field.ref(${parent}) },
  get other() { return field.ref(${other}).optional() },
  get children() { return field.many(${child}) },
}, { stamps: true })

export const policy${at} = policy(M${at}, { read: (user) => user.can('manage') || { parent: { authorId: user.id } } })
export const Form${at} = form(M${at}, ['title${at}', 'due', 'parentId'])

export async function list${at}(db: Db): Promise<string | undefined> {
  const rows = await db(M${at})
    .where({ status: 'open', children: { some: { due: { lt: '2027-01-01' } } } })
    .with('parent', (parents) => parents.with('author'))
    .withCount('children')
    .orderBy('-due', 'parent.author.name')
    .all()
  // @ts-expect-error This shows that the types have not collapsed to any.
  await db(M${at}).update(1, { status: 'lost' })
  return rows[0]?.parent?.author?.name
}
`
}

/** Writes an app with this many models, and gives a function that checks it and says how long that took. */
function checker(count: number): () => number {
  const cwd = join(newApp(), `models-${count}`)
  const indexes = Array.from({ length: count }, (_, at) => at)
  const list = (name: string): string => indexes.map((at) => name + at).join(', ')
  mkdirSync(cwd)
  for (const at of indexes) writeFileSync(join(cwd, `M${at}.ts`), modelFile(at, count))
  writeFileSync(
    join(cwd, 'app.ts'),
    `import { createApp } from 'purlin'
${indexes.map((at) => `import { M${at}, policy${at} } from './M${at}.ts'`).join('\n')}
export default createApp({ models: [${list('M')}], policies: [${list('policy')}] })\n`,
  )
  writeFileSync(join(cwd, 'tsconfig.json'), '{ "extends": "../tsconfig.json" }')
  return () => {
    const started = performance.now()
    execFileSync(join(newApp(), 'node_modules/.bin/tsc'), { cwd, stdio: 'inherit' })
    return performance.now() - started
  }
}

export const typeChecking: Suite = {
  name: 'Type checking',
  async run(rounds) {
    const [checkFew, checkMany] = [checker(20), checker(200)]
    const runs = Array.from({ length: rounds }, () => ({ few: checkFew(), many: checkMany() }))
    const seconds = (side: 'few' | 'many'): string => (median(runs.map((run) => run[side])) / 1000).toFixed(1)
    console.log(`Type checking: ${seconds('few')} s for 20 models, ${seconds('many')} s for 200`)
    const ratios = runs.map(({ few, many }) => many / few)
    return [compare('Type checking, 200 models against 20', ratios, { most: 12 })]
  },
}
