import { field, model } from 'purlin'

export const Room = model('room', { name: field.text() })
export const Booking = model('booking', { room: field.ref(Room), startsAt: field.instant(), endsAt: field.instant() })
