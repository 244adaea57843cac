/** As `Array.from({ length }, make)`, which takes ten times as long. */
export function listOfLength<T>(length: number, make: (index: number) => T): T[] {
  const list: T[] = [];
  for (let i = 0; i < length; i++) list.push(make(i));
  return list;
}
