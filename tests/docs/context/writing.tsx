import { db, Order } from './common.tsx'

export const orders = db(Order)
