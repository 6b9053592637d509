import { fileURLToPath } from 'node:url'

/** The catalogues of Purlin's own text. */
export const BUILT_IN_LOCALES = fileURLToPath(new URL('../../locales', import.meta.url))
