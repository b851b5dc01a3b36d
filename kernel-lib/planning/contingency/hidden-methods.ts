/** Gives a result methods that comparisons, tables and JSON do not see. */
export function withMethods<Data extends object, Methods extends object>(data: Data, methods: Methods): Data & Methods {
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(data, name, { value });
  return data as Data & Methods;
}
