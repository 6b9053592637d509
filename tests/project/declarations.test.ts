import { copyFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project, ROOT, run } from '../support/cli.ts'

const PACKAGE = `
import * as purlin from 'purlin'
import { adminAction, adminModel } from 'purlin/admin'
import { apiModel, apiRoute } from 'purlin/api'
import { databaseUsers, openId } from 'purlin/auth'
import { content } from 'purlin/content'
import { tag, templateMail, wrapTag } from 'purlin/templates'

const { field, form, model, page } = purlin
export const Topic = model('topic', { title: field.text(), get posts() { return field.many(Post) } })
export const Post = model('post', { topic: field.ref(Topic), body: field.text() })
export const View = () => <p />
export const forum = () => purlin.defineModule({ name: 'forum', models: { Topic, Post } })
export const made = {
  forms: [form(Topic, ['title', { posts: ['body'] }]), form({ name: field.text() }), purlin.formFile('a.ini')] as const,
  listener: purlin.on(Topic, () => {}),
  page: page({ get: View }),
  replacement: purlin.replace(View, View),
  control: purlin.defineControl({ render: View }),
  perRequest: purlin.perRequest(() => 1),
  statements: purlin.sqlFile('a.sql'),
  filter: purlin.allowed('read'),
  html: purlin.raw(''),
  job: purlin.job('a', { payload: { name: field.text() }, run() {} }),
  admin: [adminModel(Topic, {}), adminAction(Topic, { label: 'A' })] as const,
  api: [apiModel(Topic, {}), apiRoute('get', '/a', { handle() {} })] as const,
  sources: [databaseUsers(), openId({ name: 'a', issuer: '', clientId: '', clientSecret: '' })] as const,
  templates: [tag('a', {}), wrapTag(View), templateMail('a')] as const,
  content: content(),
}`

const compilerOptions = { declaration: true, emitDeclarationOnly: true, noEmit: false, outDir: 'out', paths: {} }

test('a package can export what it makes with Purlin, with declarations', {
  tags: ['slow'],
  timeout: 300_000,
}, async () => {
  const { folder } = project({
    'index.tsx': PACKAGE,
    'tsconfig.json': JSON.stringify({ extends: join(ROOT, 'tsconfig.json'), compilerOptions, include: ['index.tsx'] }),
  })
  const tsc = (...flags) => run(join(ROOT, 'node_modules/.bin/tsc'), flags, { cwd: folder })
  const installed = join(folder, 'node_modules/purlin')
  await tsc('-p', join(ROOT, 'tsconfig.build.json'), '--emitDeclarationOnly', '--outDir', join(installed, 'dist'))
  copyFileSync(join(ROOT, 'package.json'), join(installed, 'package.json'))
  symlinkSync(join(ROOT, 'node_modules'), join(installed, 'node_modules'))
  symlinkSync(join(ROOT, 'node_modules/@types'), join(folder, 'node_modules/@types'))

  expect(await tsc()).toMatchObject({ code: 0, output: '' })
})
