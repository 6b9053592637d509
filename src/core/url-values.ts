export type UrlValue = string | number | bigint | boolean | Date

/** What fills a route's parameters. Other keys are ignored, so a whole row will do. */
export type PathValues = object

/** A list repeats its name. `null` and `undefined` leave it out. */
export type QueryValues = Readonly<Record<string, UrlValue | readonly UrlValue[] | null | undefined>> | URLSearchParams
