import type { report } from 'purlin/reports'

export declare const forum: { id: number }
export declare const parts: Parameters<typeof report>[1]['parts']
export declare function showQueue(): string
