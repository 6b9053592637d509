import type { Component, ErrorPageProps, Module, Policy, Route } from 'purlin'

export declare const ErrorPage: Component<ErrorPageProps>
export declare const ticketPolicy: Policy
export declare function notices(): Module
export declare const routes: Route[]
