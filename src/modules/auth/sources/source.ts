import type { Environment } from '../../../core/environment.ts'
import { PurlinError } from '../../../core/errors.ts'
import type { AppServices } from '../../../work/app-services.ts'

/** Someone whom a file, a directory or an identity provider vouches for. */
export interface ExternalUser {
  /** What the source knows them by for good, whatever becomes of their name and address. */
  readonly subject: string
  /** Only an address that the source has verified. It is needed to link or make a user. */
  readonly email: string | undefined
  readonly name?: string | undefined
  /** Whatever else the source said, for listeners of `UserSignedIn`. */
  readonly details?: Readonly<Record<string, unknown>> | undefined
}

/** What becomes of someone whom a source vouches for and who has not signed in through it before. */
export interface Linking {
  /** Whether a user is made for them. Default: true, but for OpenID Connect only if registration is open. */
  readonly createUsers?: boolean | undefined
  /** Whether they become the user with their address even if that one has another way to sign in. Default: false. */
  readonly linkByEmail?: boolean | undefined
}

interface Source extends Linking {
  /** Stored with each user who came through it, so it must not change. */
  readonly name: string
  /** Throws if it is not set up right. `purlin check` calls it. */
  check?(app: AppServices): unknown
}

/** Checks what is typed into the sign-in form. It throws if it cannot tell. */
export interface PasswordSource extends Source {
  verify(login: string, password: string, app: AppServices): Promise<ExternalUser | { readonly userId: number } | null>
}

/** Sends the browser to another site, which sends it back. */
export interface RedirectSource extends Source {
  /** What its button says after "Sign in with". */
  readonly label: string
  /** `state` waits in an encrypted cookie for `finish`. With `again`, the provider should not rely on its own session. */
  start(
    request: { readonly returnUrl: string; readonly again: boolean },
    app: AppServices,
  ): Promise<{ url: string; state: string }>
  /** Null if the visitor or the provider declined. */
  finish(url: URL, state: string, app: AppServices): Promise<ExternalUser | null>
}

/** Where credentials are checked. */
export type CredentialSource = PasswordSource | RedirectSource

export const LINKING_OPTIONS = ['name', 'createUsers', 'linkByEmail']

/** A text, or a function that takes it from the environment and `.env`. */
export type Setting = string | ((env: Environment) => string | undefined)

export function settingOf(subject: string, given: Setting | undefined, { env }: AppServices): string {
  const value = typeof given === 'function' ? given(env) : given
  if (value) return value
  throw new PurlinError('invalid_setting', `${subject} is not set.`, {
    fix: 'Give it, or set the variable that it is read from.',
  })
}
