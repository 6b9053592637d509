export declare const iban: string
