/** Random bits, so every kind of NaN, infinity and denormal turns up. */
export function noise(Type, length, seed) {
  const array = new Type(length);
  const bytes = new Uint8Array(array.buffer);
  for (let i = 0, state = seed; i < bytes.length; i++) {
    state = Math.imul(state, 1664525) + 1013904223;
    bytes[i] = seed % 2 && state & 0x100000 ? 0xff : state >>> 24;
  }
  return array;
}

export function outcomeOf(call) {
  try {
    call();
    return 'returned';
  } catch (error) {
    return error.name;
  }
}
