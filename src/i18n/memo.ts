/** Remembers up to `most` results, and then forgets the oldest, because visitors' headers choose the keys. */
export function boundedMemo<T>(most: number): (key: string, make: () => T) => T {
  const results = new Map<string, T>()
  return (key, make) => {
    const known = results.get(key)
    if (known !== undefined || results.has(key)) return known as T
    const made = make()
    if (results.size >= most) results.delete(results.keys().next().value as string)
    results.set(key, made)
    return made
  }
}
