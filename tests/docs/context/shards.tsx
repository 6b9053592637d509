import { field, model } from 'purlin'

export const Account = model('account', { name: field.text() })
