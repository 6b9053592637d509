import { loadSqlite, type SqliteDatabase, type SqliteStatement } from './library.ts'

/** Finds repeats among any number of keys. They are in a temporary database, so that memory does not grow with them. */
export class SeenKeys {
  readonly #database: SqliteDatabase
  readonly #add: SqliteStatement

  static async open(): Promise<SeenKeys> {
    const { DatabaseSync } = await loadSqlite()
    // Without a name, SQLite makes a file only once its cache is full, and removes it when it is closed.
    return new SeenKeys(new DatabaseSync(''))
  }

  private constructor(database: SqliteDatabase) {
    this.#database = database
    database.exec(`pragma journal_mode = off; pragma cache_size = -2000; pragma temp_store = file;
      create table seen (key text primary key, place integer) without rowid; begin`)
    this.#add = database.prepare(
      'insert into seen values (?, ?) on conflict do update set place = place returning place',
    )
  }

  /** Gives the row that had this key before, if any did. */
  add(key: string, row: number): number | undefined {
    const { place } = this.#add.get(key, row) as { place: number }
    return place === row ? undefined : place
  }

  close(): void {
    this.#database.close()
  }
}
