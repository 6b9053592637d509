export { UserRegistered, UserSignedIn } from './modules/auth/events.ts'
export { invite } from './modules/auth/invitations.ts'
export type { LinkOffer } from './modules/auth/links.ts'
export { authMails } from './modules/auth/mails.tsx'
export { ApiToken, Impersonation, Invitation, SignIn } from './modules/auth/models/credentials.ts'
export { Group, User } from './modules/auth/models/people.ts'
export { auth } from './modules/auth/module.ts'
export type { AuthOptions } from './modules/auth/options.ts'
export { AccountFrame, SignInFrame } from './modules/auth/pages/frames.tsx'
export { recentSignIn } from './modules/auth/pages/routes.ts'
export { Account } from './modules/auth/pages/sign-in.tsx'
export { hasher, type PasswordHasher } from './modules/auth/passwords/hashers.ts'
export {
  atLeast,
  inAnyScope,
  type PermissionSet,
  permissionSet,
  type Role,
  role,
} from './modules/auth/rights/declare.ts'
export type { Holder, Right } from './modules/auth/rights/parties.ts'
export { rights } from './modules/auth/rights/rights.ts'
export { databaseUsers } from './modules/auth/sources/database.ts'
export { fileUsers } from './modules/auth/sources/file.ts'
export { ldap } from './modules/auth/sources/ldap.ts'
export { openId } from './modules/auth/sources/open-id.ts'
export type { CredentialSource, ExternalUser, PasswordSource, RedirectSource } from './modules/auth/sources/source.ts'
export { createToken } from './modules/auth/tokens.ts'
export { resetTwoFactor } from './modules/auth/two-factor.ts'
export { setPassword } from './modules/auth/users.ts'
