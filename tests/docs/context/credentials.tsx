import type { Role } from 'purlin/auth'

export declare const Agent: Role
