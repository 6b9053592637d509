import type { Action } from './policy.ts'

/** A signed-in user, as rules and stamps see one. */
export interface Actor {
  readonly id: number
  /** The display name. */
  readonly name: string
  readonly email: string
  /** The language that the user chose, as a tag. */
  readonly language?: string | null | undefined
  /** The time zone that the user chose, such as `Europe/Berlin`. */
  readonly timeZone?: string | null | undefined
  /** Any text that changes whenever `can` would answer differently. Cached values are kept apart by it. */
  readonly rights?: string | undefined
  /** Whether the user holds a permission, everywhere or within `scope`. */
  can(permission: string, scope?: string | number): boolean
  /**
   * The scopes within which the user has been given a permission. Ask `can` whether they hold it everywhere.
   * Each may be any text, so for ids write `.map(Number).filter(Number.isSafeInteger)`.
   */
  scopes(permission: string): readonly string[]
  /** The groups that the user is in, for grants on rows. */
  readonly groupIds?: readonly number[] | undefined
  /** The administrator who is acting as this user, if any. */
  readonly impersonator?: { readonly id: number; readonly name: string } | undefined
  /** Set for a request with an API token: whether its scopes leave this action open. The policy still decides. */
  allows?(model: string, action: Action): boolean
}
