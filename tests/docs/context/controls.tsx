import { field, model } from 'purlin'

export const Room = model('room', { name: field.text(), free: field.boolean() })
