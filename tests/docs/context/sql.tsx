export declare const word: string
