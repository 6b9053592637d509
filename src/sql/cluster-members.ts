import type { Connection } from './connection.ts'
import { invalidConnection } from './settings.ts'

/** The connection of every sharded model. */
export const SHARDS = 'shards'
export const TICKET_SERVERS = 'ticketServers'

function placeOf({ dialect, settings }: Connection): string {
  return dialect.fileOf?.(settings) ?? `${settings.location} ${settings.socket}`
}

/** One statement has to serve them all. */
function refuseUnlike([first, ...others]: readonly Connection[], role: string): void {
  const odd = others.find(
    ({ dialect, settings }) => dialect !== first?.dialect || settings.tablePrefix !== first.settings.tablePrefix,
  )
  if (!odd) return
  const fix = `Give all ${role} the same kind of database and the same tablePrefix.`
  throw invalidConnection(odd.name, `is unlike "${first?.name}".`, fix)
}

function refuseTwins(connections: readonly Connection[], role: string): void {
  const places = connections.map(placeOf)
  const twin = connections.find((_, at) => places.indexOf(places[at] as string) < at)
  if (twin) throw invalidConnection(twin.name, `is the same database as another of the ${role}.`, 'Correct its URL.')
}

/** The connections that are shards, or else the main one, and those that are ticket servers. */
export function clusterMembers(
  all: readonly Connection[],
  main: Connection,
): Record<'shards' | 'tickets', Connection[]> {
  const reserved = all.find(({ name }) => name === SHARDS || name === TICKET_SERVERS)
  if (reserved) throw invalidConnection(reserved.name, 'has a name that sharded models need.', 'Rename it.')
  if (main.tenant) {
    const fix = 'Give the app a main database of its own, or remove shardBy.'
    throw invalidConnection(main.name, 'is shared by several apps, so no model can be sharded.', fix)
  }
  const marked = all.filter(({ settings }) => settings.shard)
  const shards = marked.length > 0 ? marked : [main]
  const tickets = all.filter(({ settings }) => settings.tickets)
  for (const [members, role] of [
    [shards, 'shards'],
    [tickets, 'ticket servers'],
  ] as const) {
    refuseUnlike(members, role)
    refuseTwins(members, role)
  }
  const second = tickets.find(({ settings }, at) =>
    tickets.slice(0, at).some((one) => one.settings.tickets === settings.tickets),
  )
  if (second) {
    const problem = `is a second ticket server for ${second.settings.tickets} ids.`
    throw invalidConnection(second.name, problem, 'Make one "odd" and one "even".')
  }
  if (shards[1] && tickets.length === 0) {
    const fix = 'Give one connection tickets: "odd", and another tickets: "even".'
    throw invalidConnection(shards[1].name, 'is a second shard, and there is no ticket server to keep ids apart.', fix)
  }
  const locked = tickets.find((one) => one.dialect.fileOf && shards.map(placeOf).includes(placeOf(one)))
  if (locked) {
    const problem = 'is both a shard and a ticket server, but a file has only one writer at a time.'
    throw invalidConnection(locked.name, problem, 'Give the ticket server a file of its own.')
  }
  return { shards, tickets }
}
