export { SignIn, User, UserPermission } from './modules/auth/models.ts'
export { type AuthOptions, auth } from './modules/auth/module.ts'
export { Account } from './modules/auth/pages.tsx'
