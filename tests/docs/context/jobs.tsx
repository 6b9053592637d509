import type { JobContext, Mail } from 'purlin'

export declare const Reminder: Mail<{ ticket: object }>
export declare function sendDigests(ctx: JobContext): Promise<void>
