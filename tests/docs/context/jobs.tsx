import { field, type JobContext, type Mail, model } from 'purlin'
import { User } from 'purlin/auth'

export const Booking = model('booking', {
  owner: field.ref(User),
  startsAt: field.instant(),
  status: field.choice(['confirmed', 'cancelled']),
})
export declare const StartsSoon: Mail<{ booking: object }>
export declare const Reminder: Mail<{ ticket: object }>
export declare function sendDigests(ctx: JobContext): Promise<void>
