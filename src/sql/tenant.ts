/** One of several apps that share a database for the sake of its users. */
export interface Tenant {
  /** Letters, digits and underscores. */
  readonly name: string
  /** The module whose tables and migrations all of the apps have in common. */
  readonly sharedModule: string
  /** Purlin's own tables, of which each app has a copy. */
  readonly tables: ReadonlySet<string>
}

/** What a table is called for this app, before any prefix. */
export function tableFor(tenant: Tenant | undefined, table: string): string {
  return tenant?.tables.has(table) ? `${table}_of_${tenant.name}` : table
}
