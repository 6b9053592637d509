import type { Logger } from 'purlin'

export declare const order: { id: number }
export declare const err: Error
export declare const auditLogger: Logger
