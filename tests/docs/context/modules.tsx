import type { Handler } from 'purlin'

export { tables } from './migrations.tsx'
export declare const showOurTopics: Handler
