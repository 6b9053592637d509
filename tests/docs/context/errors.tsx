import type { Component } from 'purlin'

export class CardDeclined extends Error {}
export class UnknownProduct extends Error {}
export declare const Declined: Component
export declare const searchClient: { ping(): Promise<void> }
