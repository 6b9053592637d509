import { field, model } from 'purlin'

export const InvoiceLine = model('invoiceLine', { quantity: field.integer() })
