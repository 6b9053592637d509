import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'

/** Puts the page's URL parameters into a GET form, which would otherwise drop them. */
export function KeepParameters({ except }: { readonly except: (name: string) => boolean }, ctx: Context): Child {
  return [...ctx.searchParams].map(
    ([name, value]) => !except(name) && <input type="hidden" name={name} value={value} />,
  )
}

export function HiddenValues({
  values = {},
}: {
  readonly values?: Readonly<Record<string, string | number>> | undefined
}): Child {
  return Object.entries(values).map(([name, value]) => <input type="hidden" name={name} value={value} />)
}
