import type { Child, Context } from 'purlin'

export function Day({ of }: { of: Date | string }, ctx: Context): Child {
  const day = new Date(of).toLocaleDateString(ctx.locale, { dateStyle: 'medium', timeZone: 'UTC' })
  return <time datetime={of}>{day}</time>
}
