import type { Component, Handler } from 'purlin'

export declare const Replies: Component<{ ticket: object }>
export declare const sendCode: Handler
