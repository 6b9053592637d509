import { defineModule, field, job, mail, model, policy, settings } from 'purlin'
import tables from './migrations/0001_tables.ts'
import welcome from './migrations/0002_welcome.ts'

export function Byline({ title }) {
  return <p class="byline">{title}</p>
}

/** A module with one of each part, which can be mounted any number of times. */
export function forum({ name = 'forum', path = `/${name}` } = {}) {
  const Label = model(`${name}Label`, { text: field.text() })
  const Topic = model(`${name}Topic`, { title: field.text(), labels: field.manyToMany(Label) })
  const Post = model(`${name}Post`, { topic: field.ref(Topic, { onDelete: 'cascade' }), body: field.text() })
  const Options = settings(name, { motto: field.text().default('Be kind') })
  const Greeting = mail(({ title }, ctx) => ({ subject: ctx.t('New topic'), text: title }))
  const Reply = job(`${name}.reply`, {
    payload: { topicId: field.integer() },
    run: ({ topicId }, ctx) => ctx.db.sudo()(Post).create({ topicId, body: 'Thanks' }),
  })
  return defineModule({
    name,
    instanceOf: 'forum',
    path,
    models: { Label, Topic, Post },
    migrations: { '0001_tables': tables, '0002_welcome': welcome },
    policies: [policy(Topic, { public: { read: true, create: true } })],
    permissions: { [`${name}.moderate`]: 'Moderate topics' },
    pages: new URL('pages', import.meta.url),
    files: { [path]: new URL('public', import.meta.url) },
    locales: new URL('locales', import.meta.url),
    menu: [
      { label: 'Topics', route: '.index' },
      { label: 'Moderation', route: '.moderate', order: 1 },
    ],
    settings: [Options],
    jobs: [Reply],
    exports: { Options, Greeting, Reply },
  })
}
