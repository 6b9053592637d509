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
}
