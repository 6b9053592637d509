import { migration, step } from 'purlin/migrate'

const FIRST = { id: '00000000-0000-7000-8000-000000000001', name: 'first' }

export default migration([
  step.data('Add the first label', { up: (db) => db.insert('label', FIRST), down: (db) => db.delete('label', FIRST) }),
])
