import { migration, step } from 'purlin/migrate'

const id = { type: 'integer' }
const text = { type: 'text', max: 255 }
const cascade = (column, to) => ({ columns: [column], to, onDelete: 'cascade' })

export default migration([
  step.createTable('forum_label', { model: 'forumLabel', columns: { id, text }, key: ['id'], increment: true }),
  step.createTable('forum_topic', { model: 'forumTopic', columns: { id, title: text }, key: ['id'], increment: true }),
  step.createTable('forum_post', {
    model: 'forumPost',
    columns: { id, topic_id: id, body: text },
    key: ['id'],
    increment: true,
    foreignKeys: [cascade('topic_id', 'forum_topic')],
  }),
  step.createTable('forum_topic_labels', {
    model: 'forumTopic_labels',
    columns: { forum_topic_id: id, forum_label_id: id },
    key: ['forum_topic_id', 'forum_label_id'],
    foreignKeys: [cascade('forum_topic_id', 'forum_topic'), cascade('forum_label_id', 'forum_label')],
  }),
])
