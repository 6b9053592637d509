export declare function isLate(order: { due: string | null }): boolean
