import type { Component } from 'purlin'

export { Eta } from 'eta'
export declare const Badge: Component
export declare const Latest: Component<{ count: number; heading?: string }>
export declare const OurPager: Component
