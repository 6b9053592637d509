import type { Translated } from 'purlin'

export declare const product: { name: Translated }
