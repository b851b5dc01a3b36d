/** Keeps the last few results by key, so that a live control or a slider does not work each out again. */
export function remembering<T>(most: number): (key: string, work: () => T) => T {
  const results = new Map<string, T>();
  return (key, work) => {
    const result = results.get(key) ?? work();
    results.delete(key);
    results.set(key, result);
    if (results.size > most) results.delete([...results.keys()][0]);
    return result;
  };
}
