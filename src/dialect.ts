export { toRegularExpression } from './sql/caseless.ts'
export type { FoundColumn, FoundDefault, FoundForeignKey, FoundIndex, FoundTable, Introspect } from './sql/catalog.ts'
export type { ColumnType } from './sql/column-type.ts'
export { failure, type Violated, violation } from './sql/database-error.ts'
export type {
  ColumnShape,
  Ddl,
  ForeignKeyShape,
  IndexShape,
  Literal,
  MigrationContext,
  RunSql,
  TableShape,
} from './sql/ddl.ts'
export type { Dialect, Replication, ScratchDatabase, ShellCommand } from './sql/dialect.ts'
export type { Driver, Lease, Result, ResultColumn, Statement } from './sql/driver.ts'
export type { AlterFound } from './sql/found-changes.ts'
export type { CaselessPattern, Cursor, Grammar, InstantReaders, Isolation, Period } from './sql/grammar.ts'
export { mysql } from './sql/mysql/dialect.ts'
export { constraintName } from './sql/names.ts'
export { postgres } from './sql/postgres/dialect.ts'
export { serverAddress, tlsOptions } from './sql/server.ts'
export type { ConnectionSettings } from './sql/settings.ts'
export { sqlite } from './sql/sqlite/dialect.ts'
