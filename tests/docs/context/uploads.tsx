import type { StoredFile } from 'purlin'

export { createReadStream } from 'node:fs'
export declare const profile: { photo: StoredFile }
export declare const path: string
export declare const id: number
