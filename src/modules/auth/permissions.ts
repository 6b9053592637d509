import { message } from '../../core/message.ts'

export const MANAGE = 'user.manage'
export const ASSIGN = 'user.assign'
export const INVITE = 'user.invite'
export const IMPERSONATE = 'user.impersonate'
/** Administrators hold every permission, so one that cannot be given to anybody marks them. */
export const ADMINISTER = 'user.administer'

export const PERMISSIONS = {
  [MANAGE]: message('Manage users, groups and roles'),
  [ASSIGN]: message('Pass own roles and permissions on to others'),
  [INVITE]: message('Invite people'),
  [IMPERSONATE]: message('Act as another user'),
}
