import { config, type Db, field, job } from 'purlin'

export const SearchConfig = config('search', { url: field.url() })
export const AskForRating = job('rating', { payload: { id: field.integer() }, run() {} })
export declare class SearchClient {
  static connect(url: string): Promise<SearchClient>
  close(): Promise<void>
}
export declare class BasketStore {
  constructor(db: Db, search: SearchClient)
}
export declare const fakeSearch: SearchClient
export declare const searchIndex: { update(action: string, row: { id: number }): Promise<void> }
