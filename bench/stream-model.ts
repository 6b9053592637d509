import { cpus, totalmem } from 'node:os'
import { field, model, type SudoDb } from 'purlin'

export const Sale = model('sale', {
  customer: field.text({ max: 60 }),
  note: field.text({ max: 250 }),
  amount: field.decimal({ precision: 12, scale: 2 }),
  paid: field.boolean(),
  soldAt: field.instant(),
})

const SIDE = 1000
export const ROWS = SIDE * SIDE
export const MACHINE = `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`
export const DATABASES = {
  SQLite: 'sqlite::memory:',
  PostgreSQL: process.env.TEST_POSTGRES_URL || 'postgres://postgres@127.0.0.1:5432/postgres',
  MariaDB: process.env.TEST_MARIADB_URL || 'mysql://root@127.0.0.1:3306/mysql',
}

/** `rows` is whole thousands. A million notes alone are 200 MB, so a reader that kept them could not stay under the limit. */
export async function fill(db: SudoDb, rows = ROWS): Promise<void> {
  await db(Sale).createMany(
    Array.from({ length: SIDE }, (_, n) => ({
      customer: `Customer ${n}`,
      note: `Note ${n} `.padEnd(200, 'lorem ipsum '),
      amount: (n * 1.01).toFixed(2),
      paid: n % 2 === 0,
      soldAt: new Date(Date.UTC(2025, 0, 1, n)),
    })),
  )
  await db.sql`insert into sale (customer, note, amount, paid, sold_at)
    select a.customer, a.note, b.amount, b.paid, b.sold_at from sale as a, sale as b where b.id > 1 and b.id <= ${rows / SIDE}`.run()
}
