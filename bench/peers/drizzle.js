// The queries of the three Drizzle stacks, prepared as its manual advises for speed.
import { eq, sql } from 'drizzle-orm'
import { drizzle } from 'drizzle-orm/node-postgres'
import { integer, pgTable, text } from 'drizzle-orm/pg-core'
import { DATABASE_URL, fortunesPage, randomId } from './shared.js'

const worlds = pgTable('world', { id: integer().primaryKey(), randomNumber: integer('random_number') })
const fortunes = pgTable('fortune', { id: integer().primaryKey(), message: text() })

const db = drizzle(DATABASE_URL)
const oneWorld = db
  .select()
  .from(worlds)
  .where(eq(worlds.id, sql.placeholder('id')))
  .prepare('world')
const allFortunes = db.select().from(fortunes).prepare('fortunes')

export const randomWorld = async () => (await oneWorld.execute({ id: randomId() }))[0]
export const fortunesHtml = async () => fortunesPage(await allFortunes.execute())
