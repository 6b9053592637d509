import { apiClient as untypedClient } from '../assets/api/client.js'
import type { AnyModel } from './model/model.ts'
import type { ApiClient, ApiClientOptions } from './modules/api/client-types.ts'

export { ApiError } from '../assets/api/client.js'
export type { ApiClient, ApiClientOptions, ApiOperation, ApiRow } from './modules/api/client-types.ts'

/**
 * A client for the JSON API. It imports nothing of the server, so import the models as types.
 *
 * @example const { items } = await apiClient<typeof Ticket | typeof Reply>()('ticket').list({ sort: ['-due'] })
 */
export function apiClient<M extends AnyModel>(options?: ApiClientOptions): ApiClient<M> {
  return untypedClient(options) as ApiClient<M>
}
