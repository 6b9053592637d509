export { admin } from './modules/admin/module.ts'
export {
  type AdminAction,
  type AdminModel,
  type AdminOptions,
  adminAction,
  adminModel,
} from './modules/admin/options.ts'
