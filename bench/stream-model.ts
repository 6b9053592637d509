import { field, model } from 'purlin'

export const Sale = model('sale', {
  customer: field.text({ max: 60 }),
  note: field.text({ max: 250 }),
  amount: field.decimal({ precision: 12, scale: 2 }),
  paid: field.boolean(),
  soldAt: field.instant(),
})
