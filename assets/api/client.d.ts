/** An answer that was not a success. */
export class ApiError extends Error {
  readonly status: number
  /** The error's stable code, such as `invalid` or `not_found`. */
  readonly code: string
  /** What was wrong with the input, field by field. */
  readonly errors: readonly { readonly field?: string; readonly detail: string }[]
  /** In a batch, the position of the operation that failed. */
  readonly operation: number | undefined
}

/** `purlin/client` gives it its types. */
export function apiClient(options?: object): unknown
