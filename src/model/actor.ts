/** A signed-in user, as rules and stamps see one. */
export interface Actor {
  readonly id: number
  /** The display name. */
  readonly name: string
  readonly email: string
  /** Whether the user holds a permission, everywhere or within `scope`. */
  can(permission: string, scope?: string | number): boolean
}
