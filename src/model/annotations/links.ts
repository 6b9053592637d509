import { refuseUnknownOptions } from '../../core/options.ts'
import { accessOf } from '../access.ts'
import type { AnyModel } from '../model.ts'
import { wholeNumberOf } from '../paging/listing.ts'
import { keyText, mayHaveKey, tupleFromText, tupleOf } from '../query/keys.ts'
import { loadRows } from '../query/load.ts'
import { specOf } from '../query/spec.ts'
import type { AnyRow, Lookup, Row } from '../row-types.ts'
import { StoredLink } from './models.ts'
import { type RowName, Subject } from './subject.ts'

/** A link, with the row at its other end. */
export interface Link<R = AnyRow> {
  readonly type: string
  readonly comment: string | null
  readonly model: AnyModel
  readonly row: R
}

export interface LinkOptions {
  readonly comment?: string | null
  /** Its place among the row's links of this type, counted from 0. Default: last, or where it is. */
  readonly position?: number
}

interface LinkFilter<M> {
  readonly type?: string
  readonly model?: M
}

type LinkTo<M extends AnyModel> = Link<[M] extends [never] ? AnyRow : Row<M>>

/** One row's links. Changing them needs the right to update it; each shows only to those who may read both ends. */
export class Links {
  readonly #subject: Subject

  /** @internal */
  constructor(subject: Subject) {
    this.#subject = subject
  }

  /**
   * Links this row to another. If that link exists, its comment and position are changed.
   *
   * @example await db.links(Ticket, 7).add('answeredBy', Article, 12, { comment: 'See step 3' })
   */
  async add<M extends AnyModel>(type: string, model: M, row: Lookup<M>, options: LinkOptions = {}): Promise<void> {
    refuseUnknownOptions('A link', options, ['comment', 'position'])
    const { comment, position } = options
    if (position !== undefined) wholeNumberOf('A position', position, 0)
    const to = await this.#other(model, row)
    await this.#subject.change(async (from) => {
      const group = { fromModel: from.model, fromKey: from.rowKey, type }
      const links = this.#subject.store(StoredLink)
      const list = await links.where(group).orderBy('position').all()
      const present = list.findIndex(({ toModel, toKey }) => toModel === to.model && toKey === to.rowKey)
      const [existing] = present === -1 ? [] : list.splice(present, 1)
      const place = Math.min(list.length, position ?? (existing ? present : Infinity))
      if (existing) await links.update(existing.id, { comment, position: place })
      else await links.create({ ...group, toModel: to.model, toKey: to.rowKey, comment, position: place })
      for (const [at, link] of list.entries()) {
        const wanted = at < place ? at : at + 1
        if (link.position !== wanted) await links.update(link.id, { position: wanted })
      }
    })
  }

  /** Says whether there was such a link. */
  async remove<M extends AnyModel>(type: string, model: M, row: Lookup<M>): Promise<boolean> {
    const to = await this.#other(model, row)
    return this.#subject.change(async (from) => {
      const link = { fromModel: from.model, fromKey: from.rowKey, type, toModel: to.model, toKey: to.rowKey }
      return (await this.#subject.store(StoredLink).where(link).deleteMany()) > 0
    })
  }

  /** The links from this row, by type and then in their order. */
  outgoing<M extends AnyModel = never>(filter: LinkFilter<M> = {}): Promise<LinkTo<M>[]> {
    return this.#list('from', 'to', filter) as Promise<LinkTo<M>[]>
  }

  /** The links to this row, by type and then from the oldest. */
  incoming<M extends AnyModel = never>(filter: LinkFilter<M> = {}): Promise<LinkTo<M>[]> {
    return this.#list('to', 'from', filter) as Promise<LinkTo<M>[]>
  }

  #other(model: AnyModel, row: unknown): Promise<RowName> {
    const { caller } = this.#subject
    return new Subject(caller, caller.database.schema.table(model), row).readable()
  }

  async #list(near: 'from' | 'to', far: 'from' | 'to', options: LinkFilter<AnyModel>): Promise<Link[]> {
    refuseUnknownOptions('A list of links', options, ['type', 'model'])
    const { type, model } = options
    const { caller, store } = this.#subject
    const own = await this.#subject.readable()
    const filter = {
      [`${near}Model`]: own.model,
      [`${near}Key`]: own.rowKey,
      ...(type !== undefined && { type }),
      ...(model && { [`${far}Model`]: model.name }),
    }
    const stored = await store(StoredLink)
      .where(filter)
      .orderBy('type', near === 'from' ? 'position' : 'id')
      .all()

    const access = await accessOf(caller)
    const ends = new Map<string, Pick<Link, 'model' | 'row'>>()
    for (const name of new Set(stored.map((link) => link[`${far}Model`]))) {
      const table = caller.database.schema.find(name)
      if (!table || access.rule(table, 'read') === false) continue
      const keys = stored
        .filter((link) => link[`${far}Model`] === name)
        .map((link) => tupleFromText(table.key, link[`${far}Key`]))
      for (const row of await loadRows(access, specOf(table, { where: mayHaveKey(table.key, keys) }))) {
        ends.set(`${name} ${keyText(table.key, tupleOf(table.key, row))}`, { model: table.model, row })
      }
    }
    return stored.flatMap((link) => {
      const end = ends.get(`${link[`${far}Model`]} ${link[`${far}Key`]}`)
      return end ? { type: link.type, comment: link.comment, ...end } : []
    })
  }
}
