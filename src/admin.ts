export { admin } from './modules/admin/module.ts'
export { type AdminOptions, adminAction, adminModel } from './modules/admin/options.ts'
