export declare const editors: { id: number }
