import { migration, step } from 'purlin/migrate'

export default migration([step.data('First label', { up: (db) => db.insert('forum_label', { text: 'New' }) })])
