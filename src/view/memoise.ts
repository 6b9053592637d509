const MOST_REMEMBERED = 2000

/** Remembers what a pure function says about a name. Bounded, because names can come from data. */
export function memoise<T>(describe: (name: string) => T): (name: string) => T {
  const known = new Map<string, T>()
  return (name) => {
    let description = known.get(name)
    if (description === undefined) {
      description = describe(name)
      if (known.size < MOST_REMEMBERED) known.set(name, description)
    }
    return description
  }
}
